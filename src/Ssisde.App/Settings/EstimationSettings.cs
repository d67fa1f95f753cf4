using Ssisde.Online.Blocks;
using Ssisde.Online.Functions;
using Ssisde.Online.Models;

namespace Ssisde.App.Settings;

/// <summary>The settings of volatility, drift and the refit.</summary>
internal static class EstimationSettings
{
    private static readonly Setting<Preset> Preset = PerSymbol(
        "preset",
        "market|paper",
        "market (the default) suits real ticks and learns the drift from them; paper is the method as published, and needs --mu0.",
        Parse.Choice<Preset>);

    private static readonly Setting<double> InitialDrift = PerSymbol(
        "mu0",
        "V",
        "The drift at the first tick, if it is known, in price units a second or a unit of model time. Default: unknown.",
        Parse.Number);

    private static readonly Setting<Psi21Method> Psi21 = PerSymbol(
        "psi21",
        "closed|regression",
        "Under --preset paper: closed (the default) is the paper's Method 2, and regression its Method 1.",
        Parse.Choice<Psi21Method>);

    private static readonly Setting<Extent> Block = PerSymbol(
        "block",
        "TICKS|TIME",
        "The length of a block, such as 100 or 10s. Default: suits the feed; 100 under --preset paper.",
        Parse.Length("ticks", 2, 1_000_000));

    private static readonly Setting<FunctionLibrary> Library = PerSymbol(
        "library",
        "TERMS",
        "Up to 12 candidate terms of drift and diffusion, from poly:N, fourier:N, 1, x, x^1.5, sqrt(x), sin(0.5x) and cos(0.5x), "
        + "with commas between. Default: poly:3; poly:5 under --preset paper.",
        FunctionLibrary.Parse);

    private static readonly Setting<Selector> Selector = PerSymbol(
        "selector",
        "likelihood|elastic-net",
        "How the model's terms are chosen. Default: likelihood; elastic-net under --preset paper.",
        Parse.Choice<Selector>);

    private static readonly Setting<Extent> Window = PerSymbol(
        "window",
        "BLOCKS|TIME",
        "How much of the past the model is fitted to, such as 500 or 2h. Default: 2000 blocks; 1000 for the elastic net.",
        Parse.Length("blocks", EstimationOptions.LeastWindow, 1_000_000));

    private static readonly Setting<Extent> RefitEvery = PerSymbol(
        "refit-every",
        "BLOCKS|TIME",
        "How often the model is refitted, such as 100 or 5m. Default: 50 blocks, or a week on a slow series.",
        Parse.Length("blocks", 1, 1_000_000));

    /// <summary>Those that do not apply to one fit over a whole path.</summary>
    public static IReadOnlyList<Setting> Sliding { get; } = [Window, RefitEvery];

    public static IReadOnlyList<Setting> All { get; } = [Preset, InitialDrift, Psi21, Block, Library, Selector, .. Sliding];

    /// <exception cref="Online.InputException">The settings contradict each other.</exception>
    public static EstimationOptions Options(SettingValues settings)
    {
        var options = new EstimationOptions
        {
            Preset = settings.Get(Preset),
            InitialDrift = settings.Find(InitialDrift),
            Psi21 = settings.Get(Psi21),
            Block = settings.Get(Block),
            Library = settings.Get(Library),
            Selector = settings.Find(Selector),
            Window = settings.Get(Window),
            RefitEvery = settings.Get(RefitEvery),
        };
        options.Check();
        return options;
    }

    private static Setting<T> PerSymbol<T>(string name, string valueName, string help, Func<string, T> parse) =>
        new(name, valueName, help, parse) { PerSymbol = true };
}
