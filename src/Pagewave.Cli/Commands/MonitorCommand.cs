using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class MonitorCommand : Command
{
    public MonitorCommand(StandardStreams streams)
        : base("monitor", "Decode unattended, with history, a live web page and alerts.") => SetAction(_ => streams.Report("monitor is not built yet"));
}
