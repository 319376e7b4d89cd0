using System.CommandLine;
using Pagewave.Cli.Output;

namespace Pagewave.Cli.Commands.Equipment;

/// <summary>The part of <c>bench</c> that measures real receivers, in the order in which it is used.</summary>
internal static class EquipmentCommands
{
    public static Command[] All(StandardStreams streams) =>
        [
            new LinearityCommand(streams),
            new NoiseBandwidthCommand(streams),
            new EbN0Command(streams),
            new PatternCommand(streams),
            new CompareCommand(streams),
        ];
}
