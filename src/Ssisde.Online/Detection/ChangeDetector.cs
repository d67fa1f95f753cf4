using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.State;

namespace Ssisde.Online.Detection;

/// <summary>
/// Watches a path for changes in volatility and drift, and for jumps. Prices are averaged over cells of 1, 4 and 16 units of
/// time, and each scale is judged against its own baseline, so bounce, rounding and smoothed quotes need no model.
/// The unit is two seconds or the feed's own pace, whichever is longer. Allocates nothing. Not thread-safe.
/// </summary>
internal sealed class ChangeDetector(Thresholds thresholds, bool isModelTime) : IPersistent
{
    /// <summary>Cells end on multiples of this. It is long enough to average bounce on a busy feed, and short for a person.</summary>
    public const double CellSeconds = 2;

    // A pane, from which baselines learn, has this many cells; on a slow feed it has fewer, but lasts at least as long.
    private const double PaneCells = 150;
    private const double FewestPaneCells = 24;

    // Baselines follow the price in steps of this share, and only while a usual day is less than the larger share of it.
    private const double LevelStep = 0.01;
    private const double LargestDayShare = 0.25;

    // The finest scale's variance may be this many times the coarsest's by chance. What is beyond that is quote noise.
    private const double NoiseRatio = 1.5;

    // A price is a peg once it has stood still for this many cells and seconds.
    private const double FewestPegCells = 10;
    private const double ShortestPeg = 1800;

    // The usual day is measured on the finest scale whose cells last this long, or else on the coarsest.
    private const double DayCellSeconds = 120;

    // A few steps of the price grid are never an event, however still the price stood before.
    private const double FewestGridSteps = 3;

    // The longest straight run that is a jump and not a trend, in cells.
    private const double JumpCells = 40;

    // A cell of the next scale closes half a smaller cell short of 4 and 16 units, so that jitter does not make it one longer.
    private const double MiddleUnits = 3.5;
    private const double CoarseUnits = 14;

    private readonly DetectionContext _context = new(thresholds);
    private double _cellEnd;
    private ScaleDetector _fine;
    private Pace _pace;
    private ScaleDetector _middle;
    private ScaleDetector _coarse;
    private DriftTest _trend;
    private FallTest _fall;
    private DayDetector _days = new();
    private PegTest _peg;

    // The price that the baselines stand for, and whether they followed it there.
    private double _level;
    private bool _isShare;

    /// <summary>Set while a share of the price has a meaning. Baselines are then kept as one, so growth does not distort them.</summary>
    public bool IsPositive { get; set; }

    public UsualDay Day => _context.Day;

    /// <inheritdoc cref="DayDetector.OpenedAt"/>
    public double OpenedAt => _days.OpenedAt;

    /// <summary>What the latest cell showed.</summary>
    public DetectedChanges Found => _context.Found;

    /// <summary>True once there is a baseline.</summary>
    public bool IsReady => _fine.Baseline.IsReady;

    /// <summary>The usual length of a cell.</summary>
    public double Unit => _pace.Unit;

    /// <summary>The baseline σ.</summary>
    public double Sigma => Math.Sqrt(_context.Variance);

    /// <summary>Returns true if the sample closed a cell, which renews <see cref="Found"/>.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="split">After a gap, the round factor by which the price has changed.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in Sample sample, double split = 1)
    {
        if (sample.AfterGap)
        {
            Restart(sample.Time, sample.Price, split);
            return true;
        }

        _fine.Cells.Add(sample.Time, sample.Price);
        if (sample.Time < _cellEnd)
        {
            return false;
        }

        CloseCell(sample.Time, sample.Price);
        return true;
    }

    /// <summary>A change's distance in usual days at the price where it began, or null until a day has ended.</summary>
    public double? UsualDays(in Change change)
    {
        var start = _context.Price - change.Move;
        return Day.IsKnown ? change.Distance / Day.Deviation * (_isShare && start > 0 ? _level / start : 1) : null;
    }

    /// <summary>Drops the evidence of rises that began by a time, so that one more large step does not bring them up again.</summary>
    public void ForgetRises(double until)
    {
        _fine.Rise.Forget(until);
        _middle.Rise.Forget(until);
        _coarse.Rise.Forget(until);
    }

    public void Persist(StateArchive archive)
    {
        archive.Value("cellEnd", ref _cellEnd);
        archive.Stage("fine", ref _fine);
        archive.Stage("middle", ref _middle);
        archive.Stage("coarse", ref _coarse);
        archive.Stage("pace", ref _pace);
        archive.Stage("trend", ref _trend);
        archive.Stage("fall", ref _fall);
        _days.Persist(archive);
        archive.Stage("peg", ref _peg);
        archive.Stage("day", Day);
        archive.Value("level", ref _level);
        IsPositive = archive.Value("isPositive", IsPositive);
        archive.Value("isShare", ref _isShare);
        UpdateContext();
    }

    // Cells lie on a fixed grid, and the first sample past a line closes the cell as a part of it, so a bar is judged on arrival.
    private double NextLine(double time) => isModelTime ? time : (Math.Floor(time * (1 / CellSeconds)) + 1) * CellSeconds;

    private void CloseCell(double time, double price)
    {
        Open(time, price);
        _pace.Add(time - _fine.Cells.End, Math.Abs(price - _fine.Cells.Last));

        // A tick that comes early moves about as far as any other, so no step counts as shorter than usual.
        var step = _fine.Cells.Close(time, price, 1);
        _fine.Judge(step, step.Move * step.Move / double.MaxNative(step.Exposure, _pace.Unit * (2.0 / 3)), _context);
        _days.AddFine(_fine.Cells, _pace.Unit, _context);
        CountToDay(step, _pace.Unit >= DayCellSeconds);

        _middle.Cells.Add(_fine.Cells.Time, _fine.Cells.Price);
        if (_fine.Cells.Time - _middle.Cells.End > MiddleUnits * _pace.Unit)
        {
            CloseMiddle();
        }
    }

    private void CloseMiddle()
    {
        var step = _middle.Cells.Close(_fine.Cells.Time, _fine.Cells.Price, _fine.Cells.Samples);
        var rate = step.Move * step.Move / step.Exposure;
        _middle.Judge(step, rate, _context);
        _days.AddMiddle(_middle.Cells, _context);
        CountToDay(step, _pace.Unit is >= DayCellSeconds / 4 and < DayCellSeconds);

        if (_middle.Baseline.IsReady)
        {
            _trend.Add(step, rate * _middle.Baseline.Precision, _middle.Baseline, _context);
            _fall.Add(step, rate, _middle.Baseline, _coarse.Baseline.IsReady ? _coarse.Baseline : _middle.Baseline, _context);
        }

        _coarse.Cells.Add(_middle.Cells.Time, _middle.Cells.Price);
        if (_middle.Cells.Time - _coarse.Cells.End > CoarseUnits * _pace.Unit)
        {
            step = _coarse.Cells.Close(_middle.Cells.Time, _middle.Cells.Price, _middle.Cells.Samples);
            _coarse.Judge(step, step.Move * step.Move / step.Exposure, _context);
            CountToDay(step, _pace.Unit < DayCellSeconds / 4);
        }

        if (_pace.Cells >= PaneCells || (!isModelTime && _pace.Cells >= FewestPaneCells && _pace.Elapsed >= PaneCells * CellSeconds))
        {
            ClosePane();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountToDay(in Step step, bool isDayScale)
    {
        if (isDayScale)
        {
            Day.AddStep(step.Variance, step.Dt);
        }
    }

    private void ClosePane()
    {
        _pace.ClosePane(_fine.Cells.Price);
        _fine.ClosePane();
        _middle.ClosePane();
        _coarse.ClosePane();
        UpdateContext();
    }

    private void UpdateContext()
    {
        _context.Variance = (_coarse.Baseline.IsReady ? _coarse : _middle.Baseline.IsReady ? _middle : _fine).Baseline.Upper;
        _context.LongestJump = JumpCells * _pace.Unit;
        var noiseRate = _coarse.Baseline.IsReady ? _fine.Baseline.Lower - (NoiseRatio * _coarse.Baseline.Lower) : 0;
        _context.Noise = Math.Max(noiseRate, 0) * _pace.Unit * _fine.Baseline.Tails;
        _context.Grid = _pace.Grid;
        var given = Math.Max(thresholds.Move, thresholds.MoveShare * Math.Abs(_pace.Price));
        _context.LeastMove = Math.Max(FewestGridSteps * _pace.Grid, given);
    }

    // For a price that stays positive, a usual move is a share of it. One whose day is a large part of it may be a spread.
    private void FollowLevel(double price)
    {
        var isShare = IsPositive && _level > 0 && price > 0 && _context.Variance * 86_400 < Math.Pow(LargestDayShare * _level, 2);
        if (isShare)
        {
            Rescale(price / _level);
        }

        (_level, _isShare) = (price, isShare);
    }

    private void Rescale(double factor)
    {
        _fine.Baseline.Rescale(factor * factor);
        _middle.Baseline.Rescale(factor * factor);
        _coarse.Baseline.Rescale(factor * factor);
        _trend.Rescale(factor);
        Day.Rescale(factor);
        UpdateContext();
    }

    // The first move of a price that has stood still for half an hour, and not merely been silent, may be a peg's break.
    private void WatchPeg(double time, double price)
    {
        var cells = (_pace.Panes * FewestPaneCells) + _pace.Cells;
        var stood = (_pace.Panes * PaneCells * CellSeconds) + _pace.Elapsed + time - _fine.Cells.End;
        if (!_peg.IsWatching && !isModelTime && price != _fine.Cells.Last && cells >= FewestPegCells && stood >= ShortestPeg)
        {
            _peg.Start(time - _pace.Unit, _fine.Cells.Last);
        }
    }

    private void Restart(double time, double price, double split)
    {
        Open(time, price);
        if (split != 1)
        {
            var from = _fine.Cells.Price;
            var change = new Change(ChangeKind.Jump, 1, _fine.Cells.End, from, price, price - from, double.NaN, Sigma * split);
            Found.Offer(change with { Cause = ChangeCause.Split });
            Rescale(split);
            _level *= split;
        }

        if (!isModelTime)
        {
            _days.AddGap(_fine, time, split != 1, _context);
        }

        _fine.Restart(time, price);
        _middle.Restart(time, price);
        _coarse.Restart(time, price);
        _fall = default;
        _trend.Restart();
    }

    // What the close of a cell and a gap both begin with. The level follows one cell late, so a move is judged on the one before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(double time, double price)
    {
        Found.Clear();
        (_context.Price, _cellEnd) = (price, NextLine(time));
        if (Math.Abs(_fine.Cells.Price - _level) > LevelStep * Math.Abs(_level))
        {
            FollowLevel(_fine.Cells.Price);
        }

        if (!_pace.HasMoved)
        {
            WatchPeg(time, price);
        }

        if (_peg.IsWatching)
        {
            _peg.Add(time, IsReady, _context);
        }
    }
}
