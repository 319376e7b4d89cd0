using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class TerminalCommand : Command
{
    public TerminalCommand(StandardStreams streams)
        : base("terminal", "Accept pages, schedule them and put them on air.") => SetAction(_ => streams.Report("terminal is not built yet"));
}
