using System.Runtime.CompilerServices;
using Ssisde.Online.State;

namespace Ssisde.Online.Volatility;

/// <summary>When to choose the scale afresh: often at first, then every 256 samples but at most once a minute.</summary>
internal struct ScaleSchedule : IPersistent
{
    // A scale that is wrong spoils every block, so the first choices come as soon as the curve has a few more steps.
    private const int EarlyRounds = 16;
    private const int EarlyTicks = 32;

    // Later ones are rare enough to cost a tick nothing, and the curve remembers an hour and a half of a busy feed.
    private const long UsualTicks = 256;
    private const double UsualSeconds = 60;
    private const double RoundsRemembered = 96;

    // Drawing the curve costs more than all else that a tick needs. Once a busy feed's scale has held for four rounds, it rests for twelve.
    private const int SteadyRounds = 4;
    private const int RestRounds = 12;

    // A feed is busy if a round takes it under five minutes, so a rest lasts under an hour.
    private const double BusySeconds = 300;

    private long _rounds;
    private long _ticks;
    private double _elapsed;
    private long _lastSlow;
    private int _steady;
    private int _rest;

    public readonly bool HasChosen => _rounds > 0;

    /// <summary>True while the curve is not drawn and the scale stays as it is.</summary>
    public readonly bool IsResting => _rest > 0;

    /// <summary>Counts a sample. When due, <paramref name="fade"/> is how much the curve's past should count from now on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDue(double span, bool isModelTime, out double fade)
    {
        (_ticks, _elapsed, fade) = (_ticks + 1, _elapsed + span, 1);
        var isEarly = _rounds < EarlyRounds;
        if (isEarly ? _ticks < EarlyTicks : _ticks < UsualTicks || (!isModelTime && IsTooSoon()))
        {
            return false;
        }

        if (_elapsed > BusySeconds && !isModelTime)
        {
            (_steady, _rest, _lastSlow) = (0, Math.Min(_rest, 1), _rounds);
        }

        (_rounds, _ticks, _elapsed, fade) = (_rounds + 1, 0, 0, isEarly ? 1 : 1 - (1 / RoundsRemembered));
        return true;
    }

    /// <summary>Ends a round of rest.</summary>
    public void Rest() => _rest--;

    /// <summary>Ends a round in which the scale was chosen.</summary>
    public void Chose(bool isSteady)
    {
        _steady = isSteady && _rounds > 2 * EarlyRounds ? _steady + 1 : 0;
        (_steady, _rest) = _steady < SteadyRounds ? (_steady, 0) : (0, RestRounds);
    }

    public void Persist(StateArchive archive)
    {
        archive.Value("rounds", ref _rounds);
        archive.Value("ticks", ref _ticks);
        archive.Value("lastSlow", ref _lastSlow);
        archive.Value("steady", ref _steady);
        archive.Value("rest", ref _rest);
        archive.Value("elapsed", ref _elapsed);
    }

    // A very fast feed does not wait for its first minute, nor for that after an open: its rounds double in length until they last one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsTooSoon() =>
        _elapsed < UsualSeconds && _ticks < UsualTicks << (int)Math.Clamp(_rounds - Math.Max(EarlyRounds, _lastSlow + 2), 0, 20);
}
