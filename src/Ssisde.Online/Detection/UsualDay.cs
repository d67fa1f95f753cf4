using Ssisde.Online.State;

namespace Ssisde.Online.Detection;

/// <summary>
/// The standard deviation of a symbol's move over a day's trading: each day's realized variance, averaged as in
/// RiskMetrics (J.P. Morgan, 1996). It changes only between days, so a move is no part of the day that it is measured by.
/// </summary>
internal sealed class UsualDay : IPersistent
{
    /// <summary>A smaller share of a usual day matters to no one, however quiet the hour. This much in a minute is news.</summary>
    public const double Notable = 0.3;

    // RiskMetrics' decay, a half-life of eleven days.
    private const double Decay = 0.94;

    // After a few days, one counts for at most four usual deviations, so that a crash does not hide its aftershocks.
    private const double Cap = 16;
    private const double UncappedDays = 3;

    // Fewer steps, as in the first days of closes, say too little.
    private const double FewestDegrees = 8;

    // The long run is a year of days, as a geometric mean, which a crisis hardly moves.
    private const double LongDays = 250;

    // Returns over a year's deviation have heavier tails than over a month's. With this, a close must go eight of the year's days.
    private const double LongRunTails = 1.5;

    private double _longRun;
    private double _todaySeconds;
    private double _todaySteps;
    private double _variance;
    private double _seconds;
    private double _steps;
    private double _days;

    /// <summary>In the price's units; 0 until a day has ended, and enough steps have been seen.</summary>
    public double Deviation { get; private set; }

    /// <summary>
    /// The same, but in a wild month that of the long run, since a crash is no less one for following others. It is never below half
    /// of <see cref="Deviation"/>, so a market that has changed for good is not news every day.
    /// </summary>
    public double Ordinary { get; private set; }

    /// <summary>What a daily close is measured by: the same again, but with room for the long run's heavier tails.</summary>
    public double ForCloses => Math.Clamp(LongRunTails * LongRunDeviation, Deviation / 2, Deviation);

    /// <summary>How many times wilder the last weeks were than the long run; at least 1.</summary>
    public double Turmoil => _longRun > 0 ? Math.Max(Deviation / LongRunDeviation, 1) : 1;

    public bool IsKnown => Deviation > 0;

    /// <summary>The seconds of trading in a day.</summary>
    public double Length { get; private set; }

    /// <summary>The variance of the day so far.</summary>
    public double Today { get; private set; }

    /// <summary>The degrees of freedom of <see cref="Deviation"/>: (Σw)²/Σw² over the steps' weights.</summary>
    public double Freedom => _steps * (1 + Decay) / (1 + Math.Pow(Decay, _days));

    private double LongRunDeviation => Math.Sqrt(_longRun * Length);

    public void AddStep(double variance, double seconds) =>
        (Today, _todaySeconds, _todaySteps) = (Today + variance, _todaySeconds + seconds, _todaySteps + 1);

    /// <summary>Ends a day. Variance and time are averaged apart, so a short day or a hole in the data does no harm.</summary>
    public void Close(double length)
    {
        if (_todaySeconds > 0)
        {
            var today = _days >= UncappedDays && IsKnown ? Math.Min(Today, Cap * Deviation * Deviation) : Today;
            (_variance, _seconds) = ((Decay * _variance) + today, (Decay * _seconds) + _todaySeconds);
            (_steps, _days) = ((Decay * _steps) + _todaySteps, _days + 1);

            // The logarithm of one squared return is far too low and too noisy, so a day of a single step counts as its weeks do.
            var rate = _todaySteps > 1 ? today / _todaySeconds : _variance / _seconds;
            _longRun = !(rate > 0) ? _longRun : _longRun > 0 ? _longRun * Math.Pow(rate / _longRun, 1 / Math.Min(_days, LongDays)) : rate;
            (Today, _todaySeconds, _todaySteps) = (0, 0, 0);
        }

        (Length, Deviation) = (length, Freedom >= FewestDegrees ? Math.Sqrt(_variance / _seconds * length) : 0);
        Ordinary = Math.Clamp(LongRunDeviation, Deviation / 2, Deviation);
    }

    public void Rescale(double factor)
    {
        var square = factor * factor;
        (Today, _variance, _longRun) = (Today * square, _variance * square, _longRun * square);
        (Deviation, Ordinary) = (Deviation * factor, Ordinary * factor);
    }

    public void Persist(StateArchive archive)
    {
        Today = archive.Value("today", Today);
        archive.Value("todaySeconds", ref _todaySeconds);
        archive.Value("todaySteps", ref _todaySteps);
        archive.Value("variance", ref _variance);
        archive.Value("seconds", ref _seconds);
        archive.Value("steps", ref _steps);
        archive.Value("days", ref _days);
        archive.Value("longRun", ref _longRun);
        Ordinary = archive.Value("ordinary", Ordinary);
        Length = archive.Value("length", Length);
        Deviation = archive.Value("deviation", Deviation);
    }
}
