using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.Json;

namespace Ssisde.Benchmarks.Serving;

/// <summary><c>ssisde serve</c> in a process of its own, as a study's clients see it. Disposing kills it.</summary>
internal sealed class StudiedService : IDisposable
{
    private readonly Process _process;
    private readonly Uri _address;

    /// <summary>Returns once the service is ready.</summary>
    public StudiedService(string store, params string[] flags)
    {
        var program = WholeProcess.Tool;
        string[] serve = ["serve", "--urls", "http://127.0.0.1:0", "--log-level", "warning", "--data", store];
        string[] arguments = [.. program[1..], .. serve, .. flags];
        _process = Process.Start(new ProcessStartInfo(program[0], arguments) { RedirectStandardOutput = true })!;
        var greeting = _process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The service did not start.");
        _address = new Uri(greeting.Split(' ').First(word => word.StartsWith("http:", StringComparison.Ordinal)));
        Http = Connect();
    }

    public HttpClient Http { get; }

    /// <summary>The most memory that the process has had resident.</summary>
    public double PeakMebibytes
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64 / 1048576.0;
        }
    }

    public bool IsKilled { get; private set; }

    public TimeSpan ProcessorTime => _process.TotalProcessorTime;

    /// <summary>A client with connections of its own.</summary>
    public HttpClient Connect() =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = _address, Timeout = TimeSpan.FromMinutes(10) };

    /// <summary>Posts a body. Returns false if it was refused for overload, and throws on any other refusal.</summary>
    public async Task<bool> Post(byte[] body, string? key = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/ticks") { Content = new ByteArrayContent(body) };
        if (key is not null)
        {
            request.Headers.Add("Idempotency-Key", key);
        }

        using var answer = await Http.SendAsync(request);
        return answer.StatusCode != HttpStatusCode.TooManyRequests
            && (answer.IsSuccessStatusCode ? true : throw new InvalidOperationException(await answer.Content.ReadAsStringAsync()));
    }

    public async Task<List<JsonElement>> List(string route) => [.. JsonElement.Parse(await Http.GetByteArrayAsync(route)).EnumerateArray()];

    /// <summary>The sum of a metric's series.</summary>
    public async Task<double> Metric(string name) => (await Http.GetStringAsync("/metrics")).Split('\n')
        .Where(line => line.Split('{', ' ')[0] == name)
        .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 1)..].Split(' ')[1], CultureInfo.InvariantCulture));

    /// <summary>Waits until the symbols have counted this many ticks, or more, and returns them.</summary>
    public async Task<List<JsonElement>> Settle(long ticks)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(500))
        {
            var symbols = await List("/api/v1/symbols?sparkline=true");
            if (symbols.Sum(symbol => symbol.GetProperty("ticks").GetInt64()) >= ticks || waited.Elapsed.TotalMinutes > 2)
            {
                return symbols;
            }
        }
    }

    public void Dispose()
    {
        _process.Kill();
        IsKilled = true;
        _process.WaitForExit();
        _process.Dispose();
        Http.Dispose();
    }
}
