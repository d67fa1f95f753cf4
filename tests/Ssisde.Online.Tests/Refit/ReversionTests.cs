using MathNet.Numerics.Statistics;
using Ssisde.Online.Blocks;
using Ssisde.Online.Models;
using static Ssisde.Online.Tests.MarketSeries;

namespace Ssisde.Online.Tests.Refit;

public class ReversionTests
{
    [Theory]
    [InlineData(1000, 2, Day, 0)]
    [InlineData(365, 3, Day, 0)]
    [InlineData(3000, 20, Day, 0)]
    [InlineData(1000, 3, 3600, 0)]
    [InlineData(3000, 2, 60, 0)]
    [InlineData(5000, 10, 60, 0.1)]
    [InlineData(10_000, 40, 1, 0.1)]
    public void A_half_life_is_unbiased_and_inside_its_interval(int count, double halfLife, double step, double bounce)
    {
        var models = Fits(30, seed => Reverting(count, halfLife, level: 50, deviation: 1, seed).Bouncing(bounce, seed).Every(step));

        var (found, truth) = (models.ConvertAll(model => model.MeanReversion!), halfLife * step);
        Assert.Equal(1, found.Select(one => one.HalfLife / truth).Median(), 0.1);
        Assert.Equal(1, found.Select(one => one.Deviation).Median(), 0.05);
        Assert.InRange(found.Count(one => one.HalfLifeLow < truth && truth < one.HalfLifeHigh), 25, 30);
        Assert.InRange(models.Count(model => (model.Drift.Names(), model.Diffusion.Names()) == ("1,x", "1")), 27, 30);
        Assert.InRange(models.Count(model => model.Noise.Passed), 27, 30);
    }

    [Fact]
    public void A_weekend_is_one_step_and_a_half_life_stays_in_calendar_seconds()
    {
        var models = Fits(30, seed => Reverting(1500, 5, level: 50, deviation: 1, seed).At(Weekday));

        Assert.Equal(7, models.Select(model => model.MeanReversion!.HalfLife / Day).Median(), 0.5);
        Assert.All(models, model => Assert.Contains(" trading days (95% interval: ", model.Meaning, StringComparison.Ordinal));
    }

    [Fact]
    public void A_hundred_closes_give_a_fit_whose_errors_are_as_wide_as_they_should_be()
    {
        var terms = Fits(200, seed => Walk(100, _ => 0.01, seed).At(Weekday)).ConvertAll(model =>
        {
            var (term, x) = (model.Diffusion[0], model.Facts.Range.Middle);
            return (Ratio: model.SigmaAt(x) / x * Math.Sqrt(1.4 * Day) / 0.01, Error: term.Error!.Value / term.Coefficient);
        });

        // The deviation of 99 normal steps has a relative error of 1/√198.
        Assert.Equal(1, terms.Average(term => term.Ratio), 0.03);
        Assert.Equal(0.071, terms.Select(term => term.Ratio).StandardDeviation(), 0.015);
        Assert.InRange(terms.Count(term => Math.Abs(term.Ratio - 1) < 1.96 * term.Error), 180, 200);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    public void A_random_walk_is_seldom_called_reverting(int count) =>
        Assert.InRange(Fits(200, seed => Walk(count, _ => 0.015, seed).At(Weekday)).Count(model => model.MeanReversion is not null), 0, 6);

    [Fact]
    public void A_price_that_is_calm_when_low_and_goes_nowhere_has_no_trend()
    {
        // Like a volatility index: it reverts slowly to 18, and moves hardly at all near its floor of 8.
        var models = Fits(200, seed => Reverting(2000, 60, level: 2.1, deviation: 0.8, seed).Select(y => 8 + Math.Exp(y)).At(Weekday));

        Assert.InRange(models.Count(model => model.Meaning.StartsWith("A trend", StringComparison.Ordinal)), 0, 4);
    }

    [Fact]
    public void A_fitted_hedge_needs_more_evidence()
    {
        static Sample[] Residuals(int seed)
        {
            var (a, b) = (Walk(500, _ => 0.01, 2 * seed), Walk(500, _ => 0.01, (2 * seed) + 1));
            var (level, hedge) = MathNet.Numerics.Fit.Line(b, a);
            return a.Zip(b, (x, y) => x - level - (hedge * y)).At(Weekday);
        }

        var plain = Fits(400, Residuals).Count(model => model.MeanReversion is not null);
        var hedged = Fits(400, Residuals, new EstimationOptions { IsHedgeFitted = true }).Count(model => model.MeanReversion is not null);

        Assert.InRange(hedged, 1, 16);
        Assert.True(hedged < plain, $"{hedged} claims with the hedge known to be fitted, and {plain} without");
    }

    [Fact]
    public void A_path_of_a_hundred_points_is_cut_into_shorter_blocks()
    {
        var model = PathFit.Fit([.. Enumerable.Range(0, 100).Select(i => (double)i)], Walk(100, _ => 0.001, seed: 1)).Model;

        Assert.Equal(33, model.Facts.Blocks);
        Assert.Equal(0.1, model.SigmaAt(100), 0.02);
    }

    private static List<SdeModel> Fits(int paths, Func<int, Sample[]> path, EstimationOptions? options = null) =>
        [.. Enumerable.Range(1, paths).Select(seed => path(seed).Fit(options, isModelTime: false).Model)];
}
