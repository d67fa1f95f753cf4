using System.Runtime.InteropServices;
using Serilog;
using Ssisde.App.Commands;
using Ssisde.App.Settings;
using Ssisde.App.Terminal;
using Ssisde.Online;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
try
{
    HeapLimit.Apply();
    ToolCommand[] commands =
    [
        new ServeCommand(), new ReplayCommand(), new FitCommand(), new InspectCommand(),
        new SimulateCommand(), new PublishCommand(), new NotifyCommand(),
    ];
    return new CommandLine(commands).Run(args, stop.Token);
}
catch (OperationCanceledException) when (stop.IsCancellationRequested)
{
    return Fail("stopped before the end.", 1);
}
catch (InputException error)
{
    return Fail(error.Message, 2);
}
catch (OutOfMemoryException)
{
    return Fail("there is not enough memory for this input. Read fewer symbols at once, or allow the process more.", 1);
}
catch (Exception error)
{
    Log.Debug("{Failure}", error.ToString());
    return Fail(error.Message, 1);
}
finally
{
    Log.CloseAndFlush();
}

// The first signal asks the command to finish; a second one ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

static int Fail(string message, int exitCode)
{
    Console.Error.WriteLine("ssisde: " + TerminalText.Safe(FlagNames.Apply(message)));
    return exitCode;
}

// ASP.NET's source generator would otherwise make this class public.
internal static partial class Program;
