using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Fitting;
using Ssisde.Online.Models;
using Ssisde.Online.State;

namespace Ssisde.Streaming.Pipeline;

/// <summary>
/// The estimating stages of one symbol: samples close blocks, blocks get their drift and noise, and every so many blocks the
/// model is refitted. A refit runs in line, so it takes effect at a block that the data alone fixes.
/// </summary>
internal sealed class Estimation : IPersistent
{
    // By default a slow series is refitted once a week, if that holds this many blocks: 50 closes would be ten weeks.
    private const double Week = 7 * CloseClock.Day;
    private const int FewestWeeklyBlocks = 4;

    private readonly bool _refitsWeekly;
    private readonly Estimators _stages;
    private readonly Extent _refitEvery;
    private Block _latest;

    // A local would have to be cleared for every sample.
    private Block _closed;
    private long _blocks;
    private long _sinceRefit;
    private double _refitted = double.NaN;

    public Estimation(EstimationOptions options, bool isModelTime)
    {
        (_stages, _refitEvery) = (new Estimators(options, isModelTime), options.EffectiveRefitEvery);
        _refitsWeekly = options is { Preset: Preset.Market } && options.RefitEvery == default && !isModelTime;
    }

    public Block? LatestBlock => _blocks > 0 ? _latest : null;

    public SdeModel? LatestModel { get; private set; }

    /// <summary>Returns true if the sample closed a block, which is then the <see cref="LatestBlock"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in Sample sample) => _stages.Add(sample, out _closed) && Count(_closed);

    /// <summary>Closes the last block, if any, and makes a refit due at it.</summary>
    public bool Finish()
    {
        _sinceRefit = long.MaxValue / 2;
        return _stages.Flush(out _closed) && Count(_closed);
    }

    public void Persist(StateArchive archive)
    {
        archive.Stage("blockBuilder", _stages.Blocks);
        archive.Stage("noise", _stages.Noise);
        archive.Stage("refit", _stages.Refit);
        archive.Records("path", _stages.Path);
        archive.Stage("latest", ref _latest);
        archive.Value("blocks", ref _blocks);
        archive.Value("sinceRefit", ref _sinceRefit);
        archive.Value("refitted", ref _refitted);
        LatestModel = SdeModel.Persist(archive, "model", LatestModel);
    }

    public bool IsRefitDue(Block block) =>
        _sinceRefit >= (_refitEvery.Count > 0 ? _refitEvery.Count : int.MaxValue)
        || (_refitEvery.Duration > 0 && block.End - _refitted >= _refitEvery.Duration)
        || (_refitsWeekly && _sinceRefit >= FewestWeeklyBlocks && block.End - _refitted >= Week);

    public SdeModel? Refit(Block block)
    {
        (_sinceRefit, _refitted) = (0, block.End);
        var started = Stopwatch.GetTimestamp();
        var model = _stages.Refit.Fit();
        RefitTimer.Record(Stopwatch.GetElapsedTime(started));
        if (model is not null)
        {
            LatestModel = model;
            _stages.Noise.Adopt(model);
        }

        return model;
    }

    private bool Count(in Block block)
    {
        (_latest, _refitted) = (block, double.IsNaN(_refitted) ? block.Start : _refitted);
        _blocks++;
        _sinceRefit++;
        return true;
    }
}
