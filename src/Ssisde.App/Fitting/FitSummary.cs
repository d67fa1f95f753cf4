using Ssisde.App.Markets;
using Ssisde.App.Terminal;
using Ssisde.Online.Models;
using Ssisde.Streaming.Ticks;
using static System.FormattableString;

namespace Ssisde.App.Fitting;

/// <summary>Each symbol's model as text for people.</summary>
internal static class FitSummary
{
    public static void Write(TextWriter output, List<SymbolFit> symbols)
    {
        output.WriteLine(string.Join(Environment.NewLine + Environment.NewLine, symbols.Select(
            symbol => string.Join(Environment.NewLine, Lines(symbol, symbol.Result!).Select(TerminalText.Safe)))));
    }

    private static IEnumerable<string> Lines(SymbolFit symbol, FitResult fit)
    {
        var (model, noise) = (fit.Model, fit.Model.Noise);
        var (span, unit) = ReadableText.TimeUnit(model);
        var (per, perRoot) = fit.IsModelTime ? ("", "") : ($"  (price units a {unit})", $"  (price units a √{unit})");
        var (start, end) = (Timestamp.FromSeconds(model.Start, fit.IsModelTime), Timestamp.FromSeconds(model.End, fit.IsModelTime));
        yield return $"{symbol.Symbol}: {model.ReadableEquation}";
        yield return Row("path", $"{Figures.Time(start, end)} to {Figures.Time(end, start)}");
        yield return Row("", $"{Figures.Count(model.Facts.Blocks, "block")} from {symbol.Counts}");
        foreach (var (name, text) in SpreadText.Rows(symbol.Spread, reverts: model.MeanReversion is not null))
        {
            yield return Row(name, text);
        }

        yield return Row("drift", Terms(model.Drift, span, per));
        yield return Row("", model.Meaning);
        yield return Row("diffusion", Terms(model.Diffusion, Math.Sqrt(span), perRoot));
        yield return Row("noise", noise.Verdict);
        yield return Row("", $"Variance {Fixed(noise.Variance)}, autocorrelation {Fixed(noise.Autocorrelation)}, "
            + $"excess kurtosis {Fixed(noise.ExcessKurtosis)}; Brownian motion has 1, 0 and 0.");
        if (fit.IsSelectedByValidation)
        {
            var (chosen, validation) = (fit.Validation.Chosen, fit.Validation);
            var error = Invariant($"held-out error {chosen.Error:g2} ± {chosen.StandardError:g2}");
            yield return Row("validation", Invariant($"alpha {chosen.Alpha:g2}, rho {chosen.Rho}; {error}; MSE {model.Mse:g2}"));
            var (drift, diffusion) = (validation.DriftSizes.OptimallySparse, validation.DiffusionSizes.OptimallySparse);
            yield return Row("", Invariant($"Optimally sparse sizes: {drift} for the drift, {diffusion} for the diffusion."));
        }

        foreach (var note in model.Notes)
        {
            yield return Row("note", note);
        }
    }

    private static string Fixed(double value) => Invariant($"{value:0.00;-0.00;0.00}");

    private static string Row(string name, string text) => $"  {name,-12}{text}";

    private static string Terms(IReadOnlyList<ModelTerm> terms, double factor, string unit) =>
        terms.Count == 0 ? "none" : string.Join(";  ", terms.Select(term => Term(term, factor))) + unit;

    private static string Term(ModelTerm term, double factor) =>
        $"{(term.Term == "1" ? "constant" : term.Term)}: {EquationText.WithError(factor * term.Coefficient, factor * term.Error)}";
}
