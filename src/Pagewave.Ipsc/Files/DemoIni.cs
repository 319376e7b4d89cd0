using Pagewave.Common.Text;

namespace Pagewave.Ipsc.Files;

/// <summary>The four lines of Retzer and Zhou's mototrbo_ipsc_voice_demo.ini, still as text.</summary>
/// <param name="Master">HOST or HOST:PORT.</param>
/// <param name="PeerId">The terminal's peer ID.</param>
/// <param name="RadioId">Its radio ID.</param>
/// <param name="Dongle">COM and a number, or a device's path; null if the line is missing.</param>
internal sealed record DemoIni(string Master, string PeerId, string RadioId, string? Dongle)
{
    public static DemoIni Read(string path, Action<string> warn)
    {
        string[] lines =
        [
            .. TextFile
                .ReadFile(path, warn)
                .Split('\n')
                .Select(line => line.Split('#')[0].Trim().Trim('"'))
                .Where(line => line is not ("" or [';', ..] or ['[', .., ']'])),
        ];
        if (lines.Length is not (3 or 4))
        {
            throw new InvalidDataException(
                $"it has {lines.Length} lines, not four: the master's address and port, the peer ID, the radio ID, the COM port"
            );
        }

        // The paper does not say what stands between address and port.
        string master = string.Join(
            ':',
            lines[0].Split([' ', '\t', '\u00A0', ':', ',', ';'], StringSplitOptions.RemoveEmptyEntries)
        );
        string? dongle = lines.ElementAtOrDefault(3);
        return new DemoIni(master, lines[1], lines[2], dongle?.All(char.IsAsciiDigit) == true ? $"COM{dongle}" : dongle);
    }
}
