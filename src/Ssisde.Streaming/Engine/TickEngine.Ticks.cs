using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Engine;

// How ticks get into batches.
internal sealed partial class TickEngine
{
    /// <summary>How many ticks fit in one batch, at least.</summary>
    public const int BatchSize = 8192;

    // A symbol's state is fetched into the cache once for each batch. So batches grow with the symbols, to give each this many ticks.
    private const int TicksForEachSymbol = 320;

    // A tick takes 28 bytes. Live ticks wait behind every queued batch, and a reader needs only enough out to keep the shards busy.
    private const int LargestPosted = 1 << 16;
    private const int LargestRead = 1 << 18;
    private const int ReadAhead = 8;

    // Ticks are read so many at a time, which the nearest cache holds until they are dealt.
    private const int ReadAtOnce = 512;

    private readonly TickDealer _dealer = new();

    /// <summary>Copies ticks in. Each call takes at least one batch, so gather ticks where that costs no time.</summary>
    public void Post(ReadOnlySpan<SourceTick> ticks) => Copy(ticks, LargestPosted, BatchPool.Batches);

    /// <summary>Reads a source to its end, on the caller's thread, and copies legs' ticks to their derived symbols.</summary>
    public void Pump(ITickReader source, CancellationToken stop)
    {
        if (!Derivations.IsEmpty)
        {
            PumpExpanded(source, stop);
            return;
        }

        var (dealer, rows) = (new TickDealer(), new SourceTick[BatchSize]);
        for (var count = 1; count > 0 && !stop.IsCancellationRequested;)
        {
            var size = SizeUpTo(LargestRead);
            var batch = Rent(size, ReadAhead);
            try
            {
                // A source of unknown length may be a slow pipe, whose ticks must not wait for more.
                var isFile = source.Progress is not null;
                do
                {
                    count = source.Read(rows.AsSpan(0, isFile ? ReadAtOnce : BatchSize));
                    dealer.Deal(rows.AsSpan(0, count), batch);
                }
                while (count > 0 && batch.Count + ReadAtOnce <= size && isFile);
            }
            finally
            {
                dealer.Close(batch);
                Send(batch);
            }
        }
    }

    private void PumpExpanded(ITickReader source, CancellationToken stop)
    {
        var (rows, expanded) = (new SourceTick[LargestPosted], new List<SourceTick>());
        for (int count; !stop.IsCancellationRequested && (count = source.Read(rows)) > 0;)
        {
            // A leg of a thousand pairs makes a thousand rows of each of its ticks.
            for (var i = 0; i < count; i++)
            {
                Derivations.Expand(rows.AsSpan(i, 1), expanded);
                if (expanded.Count >= LargestRead - Derivations.All.Count || i == count - 1)
                {
                    Copy(CollectionsMarshal.AsSpan(expanded), LargestRead, ReadAhead);
                    expanded.Clear();
                }
            }
        }
    }

    private void Copy(ReadOnlySpan<SourceTick> ticks, int largest, int ahead)
    {
        while (!ticks.IsEmpty)
        {
            var count = Math.Min(ticks.Length, SizeUpTo(largest));
            var batch = Rent(count, ahead);
            lock (_dealer)
            {
                _dealer.Deal(ticks[..count], batch);
                _dealer.Close(batch);
            }

            ticks = ticks[count..];
            Send(batch);
        }
    }

    private int SizeUpTo(int largest)
    {
        var symbols = 0L;
        foreach (var shard in _shards)
        {
            symbols += shard.SymbolCount;
        }

        return (int)Math.Clamp(TicksForEachSymbol * symbols, BatchSize, largest);
    }

    private Batch Rent(int room, int ahead)
    {
        if (Failure.IsCompleted)
        {
            ExceptionDispatchInfo.Throw(Failure.Result);
        }

        return _pool.Rent(room, ahead);
    }
}
