using Pagewave.Ipsc.Packets;

namespace Pagewave.Tests.Ipsc.Rigs;

/// <summary>A packet from a real repeater, with the fields that it is known to have.</summary>
internal sealed record Captured(byte[] Bytes, string Name, Dictionary<string, string> Expected)
{
    public static string Path => Outside.Shared("ipsc/packets.tsv");

    public static Captured[] All =>
        [
            .. File.ReadLines(Path).Skip(1).Select(line => line.Split('\t')).Select(cells => new Captured(
                Convert.FromHexString(cells[0]),
                cells[1].Split(':')[0],
                cells[2].Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1])
            )),
        ];

    public CallPacket Packet => Calls.Parse(Bytes);

    public static Captured[] Call(string name) => Array.FindAll(All, row => row.Name == name);

    public long Number(string name) =>
        Expected[name] is ['0', 'x', .. var digits] ? Convert.ToInt64(digits, 16) : long.Parse(Expected[name], null);

    public VoiceBurst Voice()
    {
        var frames = Array.ConvertAll(Expected["ambe"].Split(','), hex => VoiceFrame.Read(Convert.FromHexString(hex)));
        return new VoiceBurst(frames[0], frames[1], frames[2]);
    }
}
