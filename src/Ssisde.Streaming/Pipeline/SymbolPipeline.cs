using System.Runtime.CompilerServices;
using Ssisde.Online.State;
using Ssisde.Streaming.Cleaning;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Pipeline;

/// <summary>
/// One symbol's pipeline: it counts rows, runs the stages, and contains their failure, so that no other symbol feels it.
/// One thread at a time. <paramref name="emit"/> is called during a push and <see cref="Complete"/>, and must not throw.
/// </summary>
internal sealed class SymbolPipeline(string symbol, PipelineOptions options, EventTypes wanted, Action<PipelineEvent> emit)
    : ISymbolPipeline
{
    private readonly SkipCounts _skipped = new();
    private readonly FirstTicks _first = new();
    private SymbolStages? _stages;
    private SymbolStatus? _final;
    private long _ticks;
    private Exception? _failure;

    public string Symbol => symbol;

    /// <summary>True if the estimators were saved under other settings, and so started afresh.</summary>
    public bool SettingsChanged => _stages?.SettingsChanged ?? false;

    public SymbolStatus Status => _final ?? _stages?.Describe(Counts()) ?? Counts();

    public void Push(in SourceTick tick)
    {
        var place = 0L;
        Push([new TickRow(tick, 0)], ref place);
    }

    /// <summary>Takes rows in their order. While one is worked on, <paramref name="place"/> is its place.</summary>
    public void Push(ReadOnlySpan<TickRow> rows, ref long place)
    {
        for (var next = 0; next < rows.Length;)
        {
            try
            {
                if (_stages is not null && _failure is null && rows[next].Skip == SkipReason.None)
                {
                    Clean(rows, ref next, ref place);
                }
                else
                {
                    place = rows[next].Place;
                    PushUnusual(rows[next++]);
                }
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                _failure = error;
            }
        }
    }

    /// <summary>Ends the input: held ticks pass, the last block closes, and the summary follows.</summary>
    public void Complete()
    {
        try
        {
            if (_failure is null)
            {
                Start();
                _stages?.Cleaner.Finish();
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            _failure = error;
        }

        // Letting the stages go means that symbols with few ticks have theirs one at a time.
        _final = Status;
        Dispose();
        _stages = null;
        if (wanted.HasFlag(EventTypes.Summary))
        {
            emit(new SummaryEvent(Status));
        }
    }

    /// <summary>Stages that failed are not saved, so a restart gives the symbol another chance.</summary>
    public void Persist(StateArchive archive)
    {
        archive.Value("ticks", ref _ticks);
        archive.Stage("skipped", _skipped);
        var isModelTime = archive.Value("isModelTime", _stages?.IsModelTime ?? false);
        if (archive.Value("hasStages", _stages is not null && _failure is null))
        {
            archive.Stage("stages", _stages ??= CreateStages(isModelTime));
        }
        else if (_failure is null)
        {
            archive.Stage("first", _first);
        }
    }

    public void Dispose() => _stages?.Dispose();

    private SymbolStatus Counts() => new(symbol)
    {
        Ticks = _ticks,
        Skipped = _skipped.ByName(),
        LastTime = _first.LastTime,
        Regime = "warming-up",
        Error = _failure,
    };

    // Each tick's seconds are worked out a tick ahead, since all that follows would wait for the division.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Clean(ReadOnlySpan<TickRow> rows, ref int next, ref long place)
    {
        var (cleaner, seconds) = (_stages!.Cleaner, rows[next].Time.Seconds);
        for (var i = next; i < rows.Length && rows[i].Skip == SkipReason.None; i++)
        {
            ref readonly var row = ref rows[i];
            (var time, seconds) = (seconds, i + 1 < rows.Length ? rows[i + 1].Time.Seconds : 0);
            (next, place) = (i + 1, row.Place);
            _ticks++;
            cleaner.Add(time, row.IsModelTime, row.Price);
        }
    }

    private void PushUnusual(in TickRow row)
    {
        if (row.Skip != SkipReason.None)
        {
            Skip(row.Skip);
            return;
        }

        _ticks++;
        if (_failure is not null)
        {
            _skipped.Add(SkipReason.PipelineFailed);
        }
        else if (_first.Add(row.Time, row.Price))
        {
            Start();
        }
    }

    private void Start()
    {
        if (!_first.IsEmpty)
        {
            _first.MoveTo(_stages = CreateStages(_first.IsModelTime));
        }
    }

    // Once there are stages, the cleaner also watches how many rows are lost.
    private void Skip(SkipReason reason)
    {
        if (_stages is null || _failure is not null)
        {
            _skipped.Add(reason);
        }
        else
        {
            _stages.Cleaner.Skip(reason);
        }
    }

    private SymbolStages CreateStages(bool isModelTime) => new(symbol, options, isModelTime, _skipped, wanted, emit);
}
