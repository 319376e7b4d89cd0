using System.CommandLine;
using Pagewave.Cli.Commands.Ipsc;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands;

internal sealed class IpscCommand : Command
{
    public IpscCommand(StandardStreams streams)
        : base("ipsc", "Log, hear and make calls on a MOTOTRBO IP Site Connect network.")
    {
        Subcommands.Add(new JoinCommand(streams));
        Subcommands.Add(new SendCommand(streams));
        Subcommands.Add(new MasterCommand(streams));
        Subcommands.Add(new DumpCommand(streams));
        Subcommands.Add(new DecodeFramesCommand(streams));
    }
}
