using Ssisde.Online.Blocks;
using Ssisde.Online.Fitting;
using Ssisde.Online.Functions;
using Ssisde.Online.Models;
using Ssisde.Online.Refit;
using Ssisde.Online.Simulation;
using Ssisde.Online.State;
using Ssisde.Online.Tests.State;
using static Ssisde.Online.Tests.KnownPaths;

namespace Ssisde.Online.Tests.Refit;

public class SlidingWindowTests
{
    private static readonly Sample[] Path = new PolynomialSde([200, -2], [0.5]).Samples(100, 60, 30_000, seed: 1);

    [Theory]
    [InlineData("poly:3", 60_000)]
    [InlineData("poly:5", 60_000)]
    [InlineData("poly:1,sqrt,sin(x)", 50)]
    public void Panes_add_up_to_the_sums_of_the_blocks_that_are_left(string terms, double start)
    {
        var (library, blocks) = (FunctionLibrary.Parse(terms), Blocks(new PolynomialSde([], [1]).Samples(start, 100, 60_000, seed: 2)));
        var window = new PaneWindow(library, Extent.FromCount(500), isModelTime: true);
        blocks.ForEach(block => window.Add(block with { Sigma = 1 }));
        var (sum, afresh) = (window.Sum(), new Pane(PaneLayout.Of(library)));
        afresh.Reset(sum.Totals.Centre, sum.Totals.Start);
        blocks.FindAll(block => block.Start >= sum.Totals.Start).ForEach(block => afresh.Add(block, rate: 1));

        Assert.InRange(window.Blocks, 470, 500);
        Assert.Equal(afresh.Totals.Blocks, window.Blocks);
        Assert.Equal(afresh.DriftProblem(), sum.DriftProblem(), (a, b) => Math.Abs(a - b) <= 1e-6 * (1 + Math.Abs(a)));
        Assert.Equal(afresh.SigmaProblem(), sum.SigmaProblem(), (a, b) => Math.Abs(a - b) <= 1e-6 * (1 + Math.Abs(a)));
    }

    [Fact]
    public void A_first_block_that_measures_almost_no_volatility_does_not_outweigh_the_rest()
    {
        var refit = new LikelihoodRefit(new EstimationOptions(), isModelTime: true);
        var blocks = Blocks(new PolynomialSde([], [1]).Samples(0, 1, 10_000, 1));
        blocks[0] = blocks[0] with { Sigma = 0.01, Variance = 1e-4 * blocks[0].Dt };
        blocks.ForEach(block => refit.Add(block, []));

        var model = refit.Fit()!;

        Assert.Equal(("", "1", 0), (model.Drift.Names(), model.Diffusion.Names(), model.Facts.Wander));
    }

    [Fact]
    public void A_wild_past_leaves_no_trace_once_it_is_out_of_the_window()
    {
        var wild = new PolynomialSde([], [1000]).Samples(100, 10, 5000, seed: 3).Select(sample => sample with { Time = sample.Time - 11 });
        var refit = new LikelihoodRefit(new EstimationOptions { Window = Extent.FromDuration(50) }, isModelTime: true);
        Blocks([.. wild, .. Path]).ForEach(block => refit.Add(block, []));

        var model = refit.Fit()!;

        Assert.InRange(model.End - model.Start, 47, 50);
        Assert.Equal(100, model.MeanReversion!.Level, 0.1);
        AssertNear(0.5, model.SigmaAt(100), 0.02);
    }

    [Theory]
    [InlineData(Preset.Market, Selector.Likelihood)]
    [InlineData(Preset.Market, Selector.ElasticNet)]
    [InlineData(Preset.Paper, Selector.Likelihood)]
    [InlineData(Preset.Paper, Selector.ElasticNet)]
    public void Saving_and_restoring_at_any_block_changes_nothing(Preset preset, Selector selector)
    {
        var options =
            new EstimationOptions
            {
                Preset = preset,
                Selector = selector,
                InitialDrift = 0.1,
                Block = Extent.FromCount(50),
                Window = Extent.FromCount(450),
            };

        var straight = Run(options, restoreEvery: int.MaxValue);

        Assert.Equal(12, straight.Count(line => line.StartsWith("dX", StringComparison.Ordinal)));
        Assert.Equal(straight, Run(options, restoreEvery: 7));
    }

    [Fact]
    public void A_long_window_takes_no_more_room_than_a_short_one_and_adding_to_it_allocates_nothing()
    {
        var (refit, blocks) =
            (new LikelihoodRefit(new EstimationOptions { Window = Extent.FromCount(20_000) }, isModelTime: true), Blocks(Path));
        AddBlocks(60_000);

        var before = GC.GetAllocatedBytesForCurrentThread();
        AddBlocks(20_000);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.InRange(StateWriter.Save(refit).Length, 1, 26_000);

        void AddBlocks(int count)
        {
            for (var i = 0; i < count; i++)
            {
                refit.Add(blocks[i % blocks.Count], []);
            }
        }
    }

    private static List<Block> Blocks(Sample[] samples)
    {
        var builder = new Online.Paper.PlainBlocks(Extent.FromCount(20));
        return [.. samples.Select(sample => builder.Add(sample, out var block) ? block : default(Block?)).OfType<Block>()];
    }

    /// <summary>Every block and model of a run, as text.</summary>
    private static List<string> Run(EstimationOptions options, int restoreEvery)
    {
        var (stages, lines) = (new Estimators(options, isModelTime: true), new List<string>());
        for (var i = 0; i < Path.Length; i++)
        {
            if (stages.Add(Path[i], out var block))
            {
                lines.Add(block.ToString());
                if (i % 2500 == 0 && stages.Refit.Fit() is { } model)
                {
                    stages.Noise.Adopt(model);
                    model = restoreEvery < int.MaxValue ? Restored(model) : model;
                    lines.Add($"{model} {string.Concat(model.Drift.Concat(model.Diffusion))} "
                        + $"{model.Facts} {model.Noise} {string.Concat(model.Notes)}");
                }

                stages = lines.Count % restoreEvery == 0 ? Restored(stages, new Estimators(options, isModelTime: true)) : stages;
            }
        }

        return lines;
    }

    private static SdeModel Restored(SdeModel model)
    {
        SdeModel? restored = null;
        var saved = StateWriter.Save(new Fields(archive => SdeModel.Persist(archive, "model", model)));
        StateLoader.Load(saved, new Fields(archive => restored = SdeModel.Persist(archive, "model", null)));
        return restored!;
    }

    private static Estimators Restored(Estimators from, Estimators to)
    {
        (IPersistent, IPersistent)[] stages = [(from.Blocks, to.Blocks), (from.Noise, to.Noise), (from.Refit, to.Refit)];
        foreach (var (saved, fresh) in stages)
        {
            StateLoader.Load(StateWriter.Save(saved), fresh);
        }

        to.Path.AddRange(from.Path);
        return to;
    }
}
