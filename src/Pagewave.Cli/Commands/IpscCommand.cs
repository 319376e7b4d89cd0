using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class IpscCommand : Command
{
    public IpscCommand(StandardStreams streams)
        : base("ipsc", "Join a MOTOTRBO IP Site Connect network.") => SetAction(_ => streams.Report("ipsc is not built yet"));
}
