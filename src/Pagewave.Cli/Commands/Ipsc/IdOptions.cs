using System.CommandLine;
using System.Globalization;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Cli.Commands.Ipsc;

/// <summary>IDs and the like, which are plain digits: 3.101 is more likely a mistake than 3101.</summary>
internal static class IdOptions
{
    public static uint? Number(string origin, string? text, uint least, uint most) =>
        text is null ? null
        : uint.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out uint id) && id >= least && id <= most ? id
        : throw new FormatException($"{origin} '{text}' should be a whole number from {least} to {most}");

    public static int? Number(this ParseResult parsed, Option<string> option, uint least, uint most) =>
        (int?)Number(option.Name, parsed.GetValue(option), least, most);

    public static uint? PeerId(string origin, string? text) => Number(origin, text, 1, uint.MaxValue);

    public static int? RadioId(string origin, string? text) => (int?)Number(origin, text, 1, CallFields.MostRadioId);

    public static TimeSpan? Seconds(this ParseResult parsed, Option<string> option, double least, double most) =>
        parsed.Within(option, least, most) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>[ADDRESS:]PORT.</summary>
    public static NodeAddress ListenAddress(this ParseResult parsed, Option<string> option, NodeAddress usual) =>
        parsed.GetValue(option) is not { } text ? usual
        : NodeAddress.TryParsePort(text.TrimStart(':'), out int port) ? usual with { Port = port }
        : NodeAddress.Resolve(option.Name, text, usual.Port);
}
