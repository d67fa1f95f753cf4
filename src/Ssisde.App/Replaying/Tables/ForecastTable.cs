using Spectre.Console;
using Ssisde.App.Terminal;
using Ssisde.Streaming.Events;
using static Ssisde.App.Replaying.Tables.Cells;

namespace Ssisde.App.Replaying.Tables;

/// <summary>A symbol's latest forecast for each horizon, beside the record of those before it.</summary>
internal static class ForecastTable
{
    // With fewer outcomes, a 95% band's coverage has a standard error above two points.
    private const int EnoughScored = 100;

    public static Table Of(SymbolStatus status, bool isWide)
    {
        var table = NewTable(
            ["forecast", .. When(isWide, "expected"), "95% band", "scored", "in 95%", "in 99%", "loss", "EWMA's"]);
        foreach (var column in table.Columns.Skip(1))
        {
            column.RightAligned();
        }

        foreach (var (latest, score) in status.Forecasts)
        {
            var decimals = Decimals(latest);
            string[] cells =
            [
                Figures.Horizon(latest.Horizon, latest.Time.IsModelTime),
                .. When(isWide, Figures.Fixed(latest.Expected, decimals)),
                $"{Figures.Fixed(latest.Low95, decimals)} to {Figures.Fixed(latest.High95, decimals)}",
                Figures.Fixed(score.Scored, 0),
                Figures.Percent(score.Coverage95),
                Figures.Percent(score.Coverage99),
                Figures.Fixed(score.Loss, 2),
                Figures.Fixed(score.EwmaLoss, 2),
            ];
            table.AddRow(cells.Select(Cell));
        }

        var caveat = status.Forecasts.Any(one => one.Score.Scored < EnoughScored)
            ? $" Under {EnoughScored} scored are too few to judge by."
            : "";
        return table.Caption($"How often each band held. A lower loss (QLIKE) is better.{caveat}");
    }

    // Two digits of the band's width are all that a forecast knows.
    private static int Decimals(ForecastEvent forecast) =>
        forecast.High95 - forecast.Low95 is > 0 and var width ? 1 - (int)Math.Floor(Math.Log10(width)) : 2;
}
