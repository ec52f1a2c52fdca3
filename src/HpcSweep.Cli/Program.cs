using System.Text;
using HpcSweep.Cli;
using HpcSweep.Cli.Output;
using HpcSweep.Execution;
using HpcSweep.Platform;

AddressSpace.Conserve();
if (args is ["run", ..])
{
    WarmUp.Start();
}

// Names may be in any script, whatever the locale says.
var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
{
    Console.OutputEncoding = encoding;
}

var terminal = new Terminal(
    new StreamWriter(Console.OpenStandardOutput(), encoding, bufferSize: 1 << 15) { AutoFlush = true },
    new StreamWriter(Console.OpenStandardError(), encoding) { AutoFlush = true },
    isInteractive: !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

using var signals = new StopSignals(terminal);
int status = Commands.Run(args, terminal, signals.Token);
return status == ExitStatus.Stopped ? signals.ExitStatus : status;
