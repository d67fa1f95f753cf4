using Ssisde.Online.Simulation;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Pipeline;
using static Ssisde.Streaming.Tests.Alerts.Bars;
using static Ssisde.Streaming.Tests.Alerts.Tape;

namespace Ssisde.Streaming.Tests.Alerts;

public class HorizonTests
{
    // Of trades with σ = 0.01 a root second, round the clock.
    private static readonly double UsualDay = Sigma * Math.Sqrt(Day);

    [Theory]
    [InlineData(0.15, AlertSeverity.Info)]
    [InlineData(-0.5, AlertSeverity.Warning)]
    [InlineData(1.5, AlertSeverity.Critical)]
    public void After_a_day_a_jump_is_as_severe_as_it_is_large_beside_the_usual_day(double days, AlertSeverity expected)
    {
        var trades = Trades(Market with { Rate = 0.4 }, 27 * Hour, 1).Jump(26 * Hour, days * UsualDay);

        var alerts = trades.Alerts();

        var (jump, end) = (alerts[0], alerts[^1]);
        Assert.Equal((AlertKind.Jump, expected, AlertState.Resolved), (jump.Kind, end.Severity, end.State));
        Assert.InRange(end.UsualDays!.Value / Math.Abs(days), 0.8, 1.25);
        Assert.Equal((jump.After!.Value / jump.Before!.Value) - 1, jump.Move!.Value, 1e-9);
        Assert.Matches(@"\([+-][\d.]+%\).* times a usual day's move", jump.Message);
    }

    [Fact]
    public void A_large_move_pages_again_within_an_episode_that_is_wilder_than_it()
    {
        var wild = Market with { Rate = 0.4, Regimes = [new Regime(25 * Hour, 3)] };

        var pages = Trades(wild, 26 * Hour, 2).Jump(25.7 * Hour, 0.6 * UsualDay).Alerts().Pages();

        Assert.Contains(pages, page => page.Time.Elapsed() - (25.7 * Hour) is > 0 and < 60);
        Assert.Single(pages.DistinctBy(page => page.Episode));
    }

    [Fact]
    public void A_tenfold_rise_that_lasts_all_day_pages_less_than_hourly_once_it_is_the_baseline()
    {
        var pages = Trades(Market with { Rate = 0.4, Price = 1000, Regimes = [new Regime(25 * Hour, 10)] }, 37 * Hour, 3).Alerts().Pages();

        Assert.InRange(pages.Count(page => page.Time.Elapsed() < 26 * Hour), 2, 6);
        Assert.InRange(pages.Count(page => page.Time.Elapsed() >= 26 * Hour), 0, 10);
    }

    [Fact]
    public void A_day_that_slides_six_usual_days_pages_before_it_ends()
    {
        var bars = Sessions(8);
        var slide = 0.94 * bars[^391].Price / bars[^1].Price;

        var page = bars.Select((bar, i) => (bar.Time, bar.Price * Math.Pow(slide, Math.Max((i / 390.0) - 7, 0)))).Alerts().Pages()[0];

        Assert.Equal(AlertKind.DriftDown, page.Kind);
        Assert.InRange(page.UsualDays!.Value, 2, 5.5);
    }

    [Fact]
    public void After_a_wild_fortnight_a_slide_is_still_measured_by_the_ordinary_days_before_it()
    {
        var (wild, last) = (60 * 78, 70 * 78);
        var times = Sessions(71, minutes: 5).Select(bar => bar.Time);
        var bars = Walk(times.Select((time, i) => (time, DailySigma / Math.Sqrt(78) * (i >= wild && i < last ? 2.5 : 1))));

        var pages = bars.Select((bar, i) => (bar.Time, bar.Price * Math.Exp(-0.065 * Math.Max(i - last, 0) / 78))).Alerts().Pages();

        Assert.Contains(pages, page => page.Time.Seconds > bars[last].Time && page is { Kind: AlertKind.DriftDown, UsualDays: < 3.5 });
    }

    [Theory]
    [InlineData(0, 0.9)]
    [InlineData(0, 1.08)]
    [InlineData(0, 0.15)]
    [InlineData(1, 0.98)]
    [InlineData(5, 1.03)]
    [InlineData(30, 0.95)]
    public void A_crash_that_rebounds_pages_on_its_own_bar_without_waiting_for_the_next(int minutes, double factor)
    {
        var bars = minutes == 0 ? Daily(300) : Sessions(10, minutes);
        List<AlertEvent> alerts = [];
        using var pipeline = Tape.Pipeline(new PipelineOptions(), alerts);

        pipeline.Push(bars.Times(factor, bars.Count - 1));

        var page = Assert.Single(alerts.Pages());
        Assert.Equal((AlertKind.Jump, bars[^1].Time), (page.Kind, page.Time.Seconds));
    }

    [Fact]
    public void A_crash_is_critical_though_it_follows_a_wild_month()
    {
        // A fall of 12% is twelve of the year's days, and about four of the month's.
        var closes = Walk(Weekdays(530).Select((time, day) => (time, DailySigma * (day is >= 500 and < 529 ? 3 : 1))));

        var pages = closes.Times(0.88, closes.Count - 1).Alerts().Pages();

        Assert.Contains(pages, page => page is { Kind: AlertKind.Jump, Severity: AlertSeverity.Critical }
            && page.Time.Seconds == closes[^1].Time);
    }

    [Theory]
    [InlineData(-0.11, true)]
    [InlineData(-0.09, false)]
    public void In_a_crisis_a_fall_pages_if_it_is_the_worst_so_far(double last, bool pages)
    {
        double[] crisis = [-0.04, 0.04, -0.04, 0.04, -0.05, 0.05, -0.08, 0.08, -0.1, 0.09, 0.03, last];
        var closes = Then(Daily(500), crisis);

        var times = closes.Alerts().Pages().ConvertAll(page => page.Time.Seconds);

        Assert.Contains(closes[^4].Time, times);
        Assert.Equal(pages, times.Contains(closes[^1].Time));
    }

    [Fact]
    public void An_episode_that_has_ended_is_not_told_again()
    {
        static double Wildness(int day) => day switch { < 500 => 1, < 520 => 5, < 600 => 1.8, _ => 1 };
        var repeats = Enumerable.Range(1, 40).Sum(seed =>
        {
            var alerts = Walk(Weekdays(640).Select((time, day) => (time, DailySigma * Wildness(day))), seed).Alerts();
            var page = alerts.Pages()[0];
            return alerts.Pages().Count(later => later.Episode != page.Episode && later.Since.Seconds < page.Time.Seconds);
        });

        Assert.Equal(0, repeats);
    }

    [Fact]
    public void A_move_that_several_tests_see_pages_once()
    {
        foreach (var seed in Enumerable.Range(1, 60))
        {
            var bars = Sessions(4, seed: seed);

            var pages = bars.Times(0.9965, bars.Count - 30).Times(0.995, bars.Count - 29).Alerts().Pages();

            Assert.NotEmpty(pages);
            Assert.Distinct(pages.Select(page => page.Time));
        }
    }

    [Fact]
    public void An_episode_that_began_before_there_was_a_baseline_states_none()
    {
        var alerts = Daily(200).Times(0.5, 20).Alerts();

        Assert.Contains("a crash can look the same", alerts[0].Message);
        Assert.DoesNotContain("Baseline volatility", alerts.Find(alert => alert.State == AlertState.Resolved)!.Message);
    }

    [Fact]
    public void Twenty_calm_years_in_which_the_price_grows_a_thousandfold_never_page() =>
        Assert.Empty(Daily(5000).Select((close, i) => (close.Time, close.Price * Math.Pow(1000, i / 5000.0))).Alerts().Pages());

    [Theory]
    [InlineData(0.3, 0.965, true)]
    [InlineData(2, 0.965, false)]
    [InlineData(2, 0.8, true)]
    public void A_gap_is_judged_by_the_symbol_s_own_nights(double night, double factor, bool pages)
    {
        var bars = Sessions(16, minutes: 5, night);
        var open = 15 * 78;

        var found = bars.Times(factor * bars[open - 1].Price / bars[open].Price, open).Alerts().Pages();

        Assert.Equal(pages ? [bars[open].Time] : [], found.Select(page => page.Time.Seconds));
    }

    [Theory]
    [InlineData(0.5, "2-for-1 split")]
    [InlineData(0.1, "10-for-1 split")]
    [InlineData(2.0 / 3, "3-for-2 split")]
    [InlineData(20, "1-for-20 reverse split")]
    public void A_split_is_named_and_changes_neither_volatility_nor_the_next_page(double factor, string name)
    {
        var bars = Sessions(6).Times(0.98, (5 * 390) + 30);
        var split = bars.Times(factor, 5 * 390);

        var pages = split.Alerts().Pages();

        Assert.Contains(name, pages[0].Message);
        var crash = Assert.Single(bars.Alerts().Pages());
        Assert.Equal((2, crash.Time), (pages.Count, pages[1].Time));
        Assert.Equal(crash.UsualDays!.Value, pages[1].UsualDays!.Value, 0.05);
        Assert.Equal(bars.Status().AnnualVolatility!.Value, split.Status().AnnualVolatility!.Value, 0.002);
    }

    [Fact]
    public void A_spread_that_halves_overnight_has_not_split()
    {
        var pages = Sessions(6).Times(0.5, 5 * 390).Alerts(new PipelineOptions { IsDifference = true }).Pages();

        Assert.DoesNotContain("split", pages[0].Message);
    }

    [Theory]
    [InlineData(1, 5000, -0.0002)]
    [InlineData(60, 500, 0.001)]
    [InlineData(Day, 30, -0.1)]
    public void A_peg_pages_once_it_is_a_quarter_of_a_per_cent_off_and_not_for_a_flicker(double step, int still, double slope)
    {
        var times = Enumerable.Range(0, still + 20).Select(i => (Time: Market.Start + (i * step), Moved: Math.Max(i + 1 - still, 0)));

        var page = times.Select(tick => (tick.Time, 7.8 * (1 + Math.Clamp(slope * tick.Moved, -0.03, 0.03)))).Alerts().Pages()[0];

        Assert.Contains("broken peg", page.Message);
        Assert.InRange(Math.Abs(page.Move!.Value), 0.0025, Math.Max(0.004, Math.Abs(slope)));
        Assert.Empty(times.Select(tick => (tick.Time, tick.Moved % 2 == 1 ? 7.8001 : 7.8)).Alerts().Pages());
    }

    private static List<(double Time, double Price)> Then(List<(double Time, double Price)> closes, double[] returns)
    {
        var price = closes[^1].Price;
        return [.. closes, .. Weekdays(closes.Count + returns.Length).Skip(closes.Count).Zip(returns, (time, r) => (time, price *= 1 + r))];
    }
}
