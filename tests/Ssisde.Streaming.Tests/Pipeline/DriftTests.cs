using Ssisde.Online.Simulation;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;
using static Ssisde.Streaming.Tests.SimulatedFeed;

namespace Ssisde.Streaming.Tests.Pipeline;

public sealed class DriftTests
{
    [Fact]
    public void A_steady_drift_is_learnt_to_about_sigma_over_root_T()
    {
        var last = Path(new PolynomialSde([2], [1]), horizon: 25, seed: 1).Blocks()[^1];

        Assert.Equal(2, last.Drift!.Value, 3 * 0.2);
        Assert.InRange(last.DriftError!.Value, 0.2, 0.35);
    }

    [Fact]
    public void A_known_drift_is_the_start_and_has_no_error()
    {
        var first = Path(PolynomialSde.Bachelier, horizon: 1, seed: 2).Blocks(new() { Estimation = new() { InitialDrift = 0.5 } })[0];
        var unknown = Path(PolynomialSde.Bachelier, horizon: 1, seed: 2).Blocks()[0];

        Assert.InRange(Math.Abs(first.Drift!.Value - 0.5), 0, unknown.DriftError!.Value / 100);
        Assert.InRange(first.DriftError!.Value, 0, unknown.DriftError.Value / 20);
    }

    [Fact]
    public void A_change_of_drift_is_followed()
    {
        var blocks = Simulate(Trades with { Regimes = [new(10_000, Drift: 0.002)] }, 12_000, seed: 3).Blocks();

        Assert.Equal(0.002, blocks[^1].Drift!.Value, 0.0008);
        Assert.InRange(blocks[^1].DriftError!.Value, 0.0001, 0.0008);
    }

    [Fact]
    public void A_drift_that_depends_on_the_price_is_followed_once_the_refit_has_found_it()
    {
        var late = Path(PolynomialSde.MeanReversion, horizon: 100, seed: 4).Blocks().FindAll(block => block.End.Seconds > 50);

        var misses = late.Sum(block => Math.Pow(block.Drift!.Value + (2 * block.X), 2));
        Assert.InRange(Math.Sqrt(misses / late.Sum(block => 4 * block.X * block.X)), 0, 0.35);
    }

    [Fact]
    public void The_recovered_noise_is_the_noise_that_drove_the_path()
    {
        var truth = PolynomialSde.BlackScholes.Simulate(1, 1, 40_000, seed: 5).ToDictionary(point => point.Time, point => point.Noise);

        var blocks = Path(PolynomialSde.BlackScholes, horizon: 1, seed: 5).Blocks()[200..];

        var misses = blocks.Sum(block => Math.Pow(block.DBP!.Value - (truth[block.End.Seconds] - truth[block.Start.Seconds]), 2));
        Assert.InRange(Math.Sqrt(misses / blocks.Sum(block => block.Dt)), 0, 0.08);
        Assert.All(blocks, block =>
            Assert.Equal(block.DBQ!.Value - (block.Drift!.Value / block.Sigma!.Value * block.Dt), block.DBP!.Value, 1e-12));
    }

    [Fact]
    public void The_bands_of_sigma_and_drift_cover_the_truth_90_to_98_percent_of_the_time()
    {
        var options = Trades with { BadPrints = 0.001, Regimes = [new(0, Drift: 1e-4)] };

        var blocks = Enumerable.Range(1, 150).SelectMany(seed => Simulate(options, 4000, seed).Blocks())
            .Where(block => block.Sigma is not null).ToList();

        Assert.InRange(Share(block => Math.Abs(block.Sigma!.Value - (1e-4 * block.X)) <= 1.96 * block.SigmaError), 0.9, 0.98);
        Assert.InRange(Share(block => Math.Abs(block.Drift!.Value - (1e-6 * block.X)) <= 1.96 * block.DriftError), 0.9, 0.98);

        double Share(Func<BlockEvent, bool> covers) => (double)blocks.Count(covers) / blocks.Count;
    }

    [Fact]
    public void A_first_sigma_that_is_too_low_by_chance_invents_no_drift()
    {
        // With bounce as large as a step, the first block's σ is a small difference of two large sums.
        var options = Trades with { Spread = 0.03 };

        var invented = Enumerable.Range(1, 200).Count(seed => Simulate(options, 600, seed).Blocks().Exists(block => Errors(block) > 3));

        Assert.InRange(invented, 0, 4);
    }

    [Fact]
    public void A_burst_of_volatility_is_no_drift()
    {
        var options = Trades with { Regimes = [new(3600, 10), new(4500)] };

        var most = Enumerable.Range(1, 300).Select(seed => Simulate(options, 5400, seed).Blocks().Max(Errors)).ToList();

        // The refit takes a random walk for reversion once or twice in a hundred, but is then never far surer than its own test.
        Assert.InRange(most.Count(errors => errors > 3), 0, 12);
        Assert.InRange(most.Max(), 0, 5);
    }

    private static double Errors(BlockEvent block) => Math.Abs(block.Drift / block.DriftError ?? 0);

    private static IEnumerable<Tick> Path(PolynomialSde sde, double horizon, long seed) =>
        sde.Simulate(1, horizon, 40_000, seed).Select(point => new Tick("x", Timestamp.FromModelTime(point.Time), point.X));
}
