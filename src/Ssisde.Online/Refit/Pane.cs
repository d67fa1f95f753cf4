using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Functions;
using Ssisde.Online.Models;
using Ssisde.Online.Regression;
using Ssisde.Online.State;

namespace Ssisde.Online.Refit;

/// <summary>
/// The sufficient statistics of a run of blocks for both regressions, about a price of its own. For each function θ of the
/// local basis it has a row [w·∫θΘdt | w²·∫θΘd[X] | v·θ̄Θ̄ | w·∫θdX | v·θ̄·s], summed over the blocks. It is a handle to one array,
/// since panes are a quarter of a symbol's memory, so a copy is the same pane.
/// </summary>
internal readonly struct Pane(PaneLayout layout) : IPersistent
{
    private static readonly int TotalsLength = Unsafe.SizeOf<PaneTotals>() / sizeof(double);

    private readonly double[] _values = new double[TotalsLength + layout.Length];

    public ref readonly PaneTotals Totals => ref Own;

    public LocalBasis Basis => new(layout.Library, Totals.Centre);

    /// <summary>Σv: the precision of the pane's mean volatility.</summary>
    public double SigmaWeight => Sum(0, 2 * Size);

    /// <summary>The weighted mean of the blocks' realized volatility.</summary>
    public double MeanSigma => Sum(0, Width - 1) / SigmaWeight;

    private ref PaneTotals Own => ref MemoryMarshal.AsRef<PaneTotals>(MemoryMarshal.AsBytes(_values.AsSpan()));

    private Span<double> Sums => _values.AsSpan(TotalsLength);

    private int Size => layout.Size;

    private int Width => layout.Width;

    public void Reset(double centre, double start)
    {
        Sums.Clear();
        Own = new PaneTotals { Centre = centre, Start = start, Range = PriceRange.Empty };
    }

    /// <summary>
    /// Adds a block, weighted by the inverse of <paramref name="rate"/>: the variance per unit of time expected of it. For the drift,
    /// <paramref name="evenRate"/> takes its place unless it is 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Block block, double rate, double evenRate = 0)
    {
        var (size, basis, dt, variance) = (Size, Basis, block.Duration, block.Variance);
        Span<double> values = stackalloc double[4 * size];
        Span<double> below = values[..size], above = values.Slice(size, size);
        Span<double> early = values.Slice(2 * size, size), late = values[(3 * size)..];

        // Two-point rules: over the time spent at each price, and over the line from the block's first price to its last.
        var (reach, middle, half) = (Math.Sqrt(block.VarianceX), block.X + block.Dx / 2, block.Dx * 0.28867513459481287);
        var meanX = block.MeanX;
        if (block.Ticks == 1)
        {
            // A single step is regressed on its first price, as in an autoregression.
            (meanX, middle, reach, half) = (block.X, block.X, 0, 0);
        }

        basis.Evaluate(meanX - reach, below);
        basis.Evaluate(meanX + reach, above);
        basis.Evaluate(middle - half, early);
        basis.Evaluate(middle + half, late);

        // E√(χ²(ν)/ν) = 1 − 1/(4ν) + 1/(32ν²), or √(2/π) for one step, and √(χ²(ν)/ν) over that has a variance near 1/(2ν).
        var (freedom, smooth) = (block.DegreesOfFreedom > 1 ? block.DegreesOfFreedom : 1, Math.Max(variance - block.JumpVariance, 0));
        var sigma = Math.Sqrt(smooth / dt) / (freedom == 1 ? Math.Sqrt(2 / Math.PI) : 1 - (1 - 1 / (8 * freedom)) / (4 * freedom));

        // A block far wilder than expected is weighted by its own variance. That must be rare by chance, or it would shrink the drift.
        var wild = Math.Max(4, 25 / (freedom * freedom));
        var w = 1 / (evenRate > 0 ? evenRate : Math.Max(rate, variance / (wild * dt)));
        var v = 2 * freedom / Math.Max(rate, smooth / (Math.Max(wild, 9) * dt));
        var (time, noise, slope) = (w * dt / 2, w * w * variance / 2, reach > 0 ? variance / (4 * reach) : 0);
        var sums = Sums;
        var (products, pairs) = (layout.Products, layout.Pairs);
        for (var i = 0; i < products.Length; i++)
        {
            var (j, k) = products[i];
            var product = below[j] * below[k] + above[j] * above[k];
            sums[i] += time * product;
            sums[products.Length + i] += noise * product;
        }

        sums = sums[(2 * products.Length)..];
        for (var i = 0; i < pairs.Length; i++)
        {
            var (j, k) = pairs[i];
            sums[i] += v / 4 * (below[j] + above[j]) * (below[k] + above[k]);
        }

        sums = sums[pairs.Length..];
        for (var j = 0; j < size; j++)
        {
            // Itô's formula, ∫θdX = ∫θ(x)dx − ½∫θ′d[X], has neither the bias of long blocks nor that of quote noise in θ(X)·ΔX.
            sums[j] += w * (block.Dx * (early[j] + late[j]) / 2 - slope * (above[j] - below[j]));
            sums[size + j] += v * ((below[j] + above[j]) / 2) * sigma;
        }

        var isSingle = double.IsFinite(block.SerialProducts);
        Own.Add(new PaneTotals
        {
            End = block.End,
            Range = PriceRange.Empty.With(block.X).With(block.X + block.Dx).With(meanX - reach).With(meanX + reach),
            Blocks = 1,
            Time = dt,
            StepTime = block.Step * dt,
            Move = block.Dx,
            Variance = smooth,
            VarianceSpread = 2 * smooth * smooth / (freedom + 2),
            PositiveTime = meanX > 0 ? dt : 0,
            RelativeVariance = meanX > 0 ? smooth / (meanX * meanX) : 0,
            JumpVariance = variance - smooth,
            WeightedMoves = w * block.Dx * block.Dx,
            WeightedVariance = w * variance,
            SingleTicks = isSingle ? block.Ticks : 0,
            SingleVariance = isSingle ? w * smooth : 0,
            SingleProducts = isSingle ? w * block.SerialProducts : 0,
            WeightedSigmas = v * sigma * sigma,
        });
    }

    /// <summary>Adds the pane that follows this one in time, and takes over its centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Pane next)
    {
        MoveTo(next.Totals.Centre);
        Vectors.AddScaled(Sums, 1, next.Sums);
        Own.Add(next.Totals);
    }

    /// <summary>Rewrites the sums about another price.</summary>
    public void MoveTo(double centre)
    {
        if (centre == Totals.Centre)
        {
            return;
        }

        var basis = Basis;
        var table = layout.Unpack(Sums, stackalloc double[Size * Width]);
        basis.Move(table, Width, centre);
        for (var j = 0; j < Size; j++)
        {
            for (var part = 0; part < 3; part++)
            {
                basis.Move(table.Slice(j * Width + part * Size, Size), 1, centre);
            }
        }

        layout.Pack(table, Sums);
        Own.Centre = centre;
    }

    /// <summary>The mean of a curve over the pane, weighted as <see cref="MeanSigma"/> is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Mean(Curve curve) => SigmaRow(0, Localise(curve, stackalloc double[Size])) / SigmaWeight;

    /// <summary>The part of Σv·s² that the best multiple of a curve f explains: (Σv·f·s)²/Σv·f².</summary>
    public double Explained(Curve curve)
    {
        var weights = Localise(curve, stackalloc double[Size]);
        double cross = 0, squares = 0;
        for (var j = 0; j < Size; j++)
        {
            cross += weights[j] * Sum(j, Width - 1);
            squares += weights[j] * SigmaRow(j, weights);
        }

        return cross * cross / squares;
    }

    /// <summary>
    /// The Girsanov likelihood of the drift as least squares, with errors that follow the realized variance and not the weights.
    /// </summary>
    public double[] DriftProblem() => Whiten(design: 0, covariance: Size, target: Width - 2);

    /// <summary>The weighted regression of realized volatility on the blocks' mean Θ.</summary>
    public double[] SigmaProblem() => Whiten(design: 2 * Size, covariance: 2 * Size, target: Width - 1);

    public void Persist(StateArchive archive)
    {
        archive.Stage("totals", ref Own);
        var table = layout.Unpack(Sums, stackalloc double[Size * Width]);
        archive.Values("sums", table);
        layout.Pack(table, Sums);
    }

    private double Sum(int row, int column) => Sums[layout.PlaceOf(row, column)];

    /// <summary>A row of the third matrix times a curve's weights.</summary>
    private double SigmaRow(int row, ReadOnlySpan<double> weights)
    {
        var sum = 0.0;
        for (var k = 0; k < weights.Length; k++)
        {
            sum += weights[k] * Sum(row, 2 * Size + k);
        }

        return sum;
    }

    private Span<double> Localise(Curve curve, Span<double> weights)
    {
        curve.Weights.CopyTo(weights);
        curve.Basis.Shift(weights, Totals.Centre);
        return weights;
    }

    // b − Gβ has covariance LLᵀ, so the rows [L⁻¹G | L⁻¹b] have errors of unit variance. A direction with no variance left is a row of
    // zeros.
    private double[] Whiten(int design, int covariance, int target)
    {
        var problem = new double[Size * (Size + 1)];
        var work = layout.Unpack(Sums, stackalloc double[Size * Width]);
        for (var j = 0; j < Size; j++)
        {
            var row = work.Slice(j * Width, Width);
            if (row[covariance + j] > 1e-11 * Sum(j, covariance + j))
            {
                Vectors.Scale(row, 1 / Math.Sqrt(row[covariance + j]));
                row.Slice(design, Size).CopyTo(problem.AsSpan(j * (Size + 1)));
                problem[j * (Size + 1) + Size] = row[target];
                for (var k = j + 1; k < Size; k++)
                {
                    Vectors.AddScaled(work.Slice(k * Width, Width), -row[covariance + k], row);
                }
            }
        }

        return problem;
    }
}
