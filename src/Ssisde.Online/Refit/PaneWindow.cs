using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Functions;
using Ssisde.Online.Models;
using Ssisde.Online.State;
using Ssisde.Online.Volatility;

namespace Ssisde.Online.Refit;

/// <summary>
/// A sliding window kept as at most 32 panes, so that its memory and the cost of a refit do not depend on its length. It slides
/// by dropping the oldest pane, about a 24th of it. Nothing is ever subtracted from a sum, so no error builds up.
/// </summary>
internal sealed class PaneWindow(FunctionLibrary library, Extent length, bool isModelTime, bool isPair = false) : IPersistent
{
    private const int UsualPanes = 24;
    private const int MostPanes = 32;

    /// <summary>The blocks that the rolling volatility needs before it can be trusted with a weight.</summary>
    private const int Opening = 8;

    /// <summary>
    /// A streamed pair starts with a poor hedge ratio, so its level wanders, which passes for slower reversion. Most of that comes early,
    /// so the window leaves out this share of its past. Closes are too few to spare any.
    /// </summary>
    private const double PairWarmUp = 1.0 / 3;

    private readonly PaneLayout _layout = PaneLayout.Of(library);
    private readonly List<Pane> _panes = [];
    private Pane? _spare;
    private double _lastSigma;
    private double _openingRate;
    private double _evenRate;
    private long _dropped;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Pane> Panes => _panes;

    public long Blocks { get; private set; }

    /// <summary>Adds a block; false if it has nothing to go by, as when the price has never moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Add(in Block block)
    {
        // The first realized variances can be near zero by chance. The spread of a block's prices, σ²·Δt/6 on average, hardly can.
        _openingRate = Blocks < Opening ? double.MaxNumber(_openingRate, 6 * block.VarianceX / block.Duration) : 0;
        var rate = double.MaxNumber(ExpectedRate(block), _openingRate);
        _lastSigma = block.Sigma;
        var isFinite = double.IsFinite(rate + block.Variance + block.MeanX + block.VarianceX);
        if (!(isFinite && rate > 0 && block.Duration > 0 && block.Variance >= 0))
        {
            return false;
        }

        if (_panes.Count == 0 || IsFull(_panes[^1].Totals))
        {
            Open(block);
        }

        // A spread's closes count alike, as in the autoregression that desks fit. Its level moves between calm and wild years, and weights
        // that favour the calm ones double its half-life.
        if (_evenRate == 0 && !isModelTime && block.Step >= SignatureCurve.NoiselessWait && (isPair || block.X + block.Dx <= 0))
        {
            _evenRate = rate;
        }

        _panes[^1].Add(block, rate, _evenRate);
        Blocks++;
        while (_panes.Count > 1 && (IsTooLong(block) || StartsInWarmUp()))
        {
            _dropped += _panes[0].Totals.Blocks;
            Blocks -= _panes[0].Totals.Blocks;
            Release(0);
        }

        return true;
    }

    /// <summary>The whole window as one pane about the middle of its prices.</summary>
    public Pane Sum()
    {
        var sum = new Pane(_layout);
        sum.Reset(_panes[0].Totals.Centre, _panes[0].Totals.Start);
        foreach (var pane in _panes)
        {
            sum.Add(pane);
        }

        sum.MoveTo(sum.Totals.Range.Middle);
        return sum;
    }

    public void Persist(StateArchive archive)
    {
        archive.Value("lastSigma", ref _lastSigma);
        archive.Value("evenRate", ref _evenRate);
        archive.Value("openingRate", ref _openingRate);
        archive.Value("dropped", ref _dropped);
        archive.Stages("panes", _panes, () => new Pane(_layout));
        Blocks = _panes.Sum(pane => pane.Totals.Blocks);
    }

    /// <summary>
    /// The rolling variance from before the block, since a weight that saw the block's own noise would bias the fit. A floor
    /// from the pane before keeps a price that stood still for a while from outweighing all the rest.
    /// </summary>
    private double ExpectedRate(in Block block)
    {
        var sigma = _lastSigma > 0 ? _lastSigma : block.Sigma > 0 ? block.Sigma : Math.Sqrt(block.Variance / block.Duration);
        return Math.Max(sigma * sigma, _panes.Count > 1 ? _panes[^2].Totals.Variance / _panes[^2].Totals.Time / 16 : 0);
    }

    private bool IsTooLong(in Block last) =>
        length.Count > 0 ? Blocks > length.Count : last.End - _panes[0].Totals.Start > length.Duration;

    private bool StartsInWarmUp() =>
        isPair && _evenRate == 0 && length != EstimationOptions.WholePath
        && Blocks - _panes[0].Totals.Blocks >= EstimationOptions.LeastWindow
        && _dropped + _panes[0].Totals.Blocks <= PairWarmUp * (_dropped + Blocks);

    private bool IsFull(in PaneTotals pane) =>
        pane.Blocks >= Math.Max(Blocks / UsualPanes, 3) || (length.Duration > 0 && pane.End - pane.Start >= length.Duration / UsualPanes);

    private void Open(in Block first)
    {
        if (_panes.Count == MostPanes)
        {
            var least = 0;
            for (var i = 1; i < _panes.Count - 1; i++)
            {
                least = PairSize(i) < PairSize(least) ? i : least;
            }

            _panes[least].Add(_panes[least + 1]);
            Release(least + 1);
        }

        (var pane, _spare) = (_spare ?? new Pane(_layout), null);
        pane.Reset(CentreFor(first.MeanX), first.Start);
        _panes.Add(pane);
    }

    /// <summary>
    /// Panes that share a centre add up without being rewritten. A cubic can spare the few digits that a centre nearby costs.
    /// </summary>
    private double CentreFor(double price) =>
        _layout.Library is { Degree: <= 3, Others: [] }
        && _panes is [.., { Totals: var last }] && Math.Abs(price - last.Centre) <= 3 * last.Range.Width
            ? last.Centre
            : price;

    private long PairSize(int i) => _panes[i].Totals.Blocks + _panes[i + 1].Totals.Blocks;

    private void Release(int i)
    {
        _spare = _panes[i];
        _panes.RemoveAt(i);
    }
}
