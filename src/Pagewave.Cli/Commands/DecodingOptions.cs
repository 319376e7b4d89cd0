using System.CommandLine;
using Pagewave.Protocols;
using Pagewave.Protocols.Flex;
using Pagewave.Protocols.Pocsag;
using static Pagewave.Cli.Commands.SharedOptions;

namespace Pagewave.Cli.Commands;

/// <summary>The flags that make <see cref="DecodeOptions"/>, for every command that decodes.</summary>
internal sealed class DecodingOptions
{
    private readonly Option<string[]> _modes = new("--mode")
    {
        HelpName = "LIST",
        Description = "Only these modes or protocols, as in flex,pocsag1200.",
    };
    private readonly Option<string> _pocsagType =
        Text("--pocsag-type", "TYPE", "Read POCSAG messages as alpha or numeric, instead of auto.");
    private readonly Option<string> _charset = Charset();
    private readonly Option<string> _combining = Text("--combining", "HOW", "FLEX-TD: weighted (default), equal or codeword.");
    private readonly Option<bool> _noSkyper =
        Switch("--no-skyper", "Leave Skyper rubrics (RICs 4512 and 4520) as they are sent.");

    public void AddTo(Command command) => command.AddAll(_modes, _pocsagType, _charset, _noSkyper, _combining);

    /// <exception cref="FormatException">A value is malformed.</exception>
    public DecodeOptions Parse(ParseResult parsed) =>
        new()
        {
            Modes = parsed.GetValue(_modes) is [_, ..] lists ? ParseModes(lists) : null,
            Charset = parsed.Choice<PocsagCharset>(_charset) ?? PocsagCharset.US,
            Combining = parsed.Choice<FlexCombining>(_combining) ?? FlexCombining.Weighted,
            Skyper = !parsed.GetValue(_noSkyper),
            PocsagType = parsed.GetValue(_pocsagType)?.ToLowerInvariant() switch
            {
                null or "auto" => null,
                "alpha" => PageType.Alpha,
                "numeric" => PageType.Numeric,
                var other => throw new FormatException($"--pocsag-type '{other}' is unknown; use one of auto, alpha, numeric"),
            },
        };

    private static List<PagingMode> ParseModes(string[] lists) =>
        [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).SelectMany(ModesNamed)];

    private static List<PagingMode> ModesNamed(string name) =>
        PagingMode.All.Where(mode => mode.Protocol.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is [_, ..] family
            ? family
            : [PagingMode.Parse(name)];
}
