using System.Text.Json;
using Pagewave.Ipsc.Packets;
using Pagewave.Tests.Ipsc.Rigs;

namespace Pagewave.Tests.Ipsc;

public sealed class CapturedPacketTests
{
    [Fact]
    public void EveryRowParsesToItsExpectedFields()
    {
        var rows = Captured.All;
        string[] lines = Shell.Run([], "ipsc dump --json", Captured.Path).Lines;
        Assert.Equal(rows.Length, lines.Length);
        foreach (var (row, line) in rows.Zip(lines))
        {
            var fields = JsonElement.Parse(line);
            Assert.False(fields.TryGetProperty("problem", out _), line);
            foreach (var (name, expected) in row.Expected)
            {
                Assert.Equal($"{name}={expected}", $"{name}={AsListed(name, fields, row)}");
            }
        }
    }

    [Theory]
    [InlineData("short-group")]
    [InlineData("private")]
    [InlineData("test-pattern")]
    [InlineData("long-speech")]
    public void CleanCallsAreRebuiltByteForByte(string name)
    {
        var rows = Captured.Call(name);
        var first = rows[0];
        var fields = Calls.Group((uint)first.Number("peer"), (int)first.Number("src"), (int)first.Number("dst")) with
        {
            Opcode = (Opcode)first.Number("op"),
            CallNumber = (byte)first.Number("callseq"),
            FloorTag = (uint)first.Number("tag"),
            Slot = (int)first.Number("slot"),
        };

        // Motorola's radios may name their own feature set and options; the rest of the link control is ours to make.
        byte[] listed = Convert.FromHexString(first.Expected["lc"]);
        var control = LinkControl.Of(fields) with { FeatureSet = listed[1], ServiceOptions = listed[2] };

        // A capture whose first packet has no marker began with the second.
        long sequence = first.Number("seq") - (1 - first.Number("marker"));
        long timestamp = first.Number("ts") - (480 * (1 - first.Number("marker")));
        var encoder = new CallEncoder(fields, control, (int)first.Number("cc"), (ushort)sequence, (uint)timestamp);
        foreach (var row in rows)
        {
            for (; sequence < row.Number("seq"); sequence++)
            {
                _ = row == first ? encoder.Header() : encoder.Voice(VoiceBurst.Missing);
            }

            var rebuilt = (BurstType)row.Number("type") switch
            {
                BurstType.VoiceHeader => encoder.Header(row.Packet.Rssi.GetValueOrDefault()),
                BurstType.Terminator => encoder.Terminator(row.Packet.Rssi.GetValueOrDefault()),
                _ => encoder.Voice(row.Voice()),
            };
            Assert.Equal(Convert.ToHexString(row.Bytes), Convert.ToHexString(rebuilt));
            sequence++;
        }
    }

    [Fact]
    public void EachCapturedCallIsLoggedOnce()
    {
        var calls = Array.ConvertAll(Shell.Run([], "ipsc dump --calls --json", Captured.Path).Lines, line =>
            JsonElement.Parse(line)
        );
        var captured = Captured.All.Where(row => row.Name != "control").GroupBy(row => row.Name).ToArray();
        Assert.Equal(captured.Length, calls.Length);
        foreach (var rows in captured)
        {
            var first = rows.First();
            bool IsIt(JsonElement call) =>
                (call.Number("source"), call.Number("target"), call.Number("slot"), call.Number("priority"))
                    == (first.Number("src"), first.Number("dst"), first.Number("slot"), first.Number("prio"))
                && call.GetProperty("privacy").GetBoolean() == (rows.Key == "privacy");

            var call = Assert.Single(calls, IsIt);
            Assert.Equal(3 * rows.Count(row => row.Expected.ContainsKey("ambe")), call.Number("voice_frames"));
            Assert.Equal(rows.Sum(row => row.Expected.GetValueOrDefault("bad", "").Count('1')), call.Number("bad_frames"));
            Assert.Equal(0, call.Number("lost_packets"));
            Assert.Equal(rows.Key == "late-entry", call.GetProperty("late_entry").GetBoolean());
            Assert.Equal(rows.Key == "weak-signal" ? "silence" : "terminator", call.GetProperty("end").GetString());
            double[] levels = [.. rows.Where(row => row.Expected.ContainsKey("rssi")).Select(row => row.Number("rssi") / -256.0)];
            Assert.Equal(levels.Average(), call.GetProperty("rssi_dbm").GetDouble(), tolerance: 0.2);
        }
    }

    [Fact]
    public void NoCutOrAlteredPacketThrows()
    {
        var random = new Random(1);
        var lines = Captured
            .All.Take(110)
            .SelectMany(row =>
                Enumerable
                    .Range(1, row.Bytes.Length)
                    .Select(length =>
                    {
                        byte[] bytes = random.Next(2) == 0 ? row.Bytes[..length] : [.. row.Bytes];
                        bytes[random.Next(bytes.Length)] = (byte)random.Next();
                        return Convert.ToHexString(bytes);
                    })
            )
            .ToArray();
        byte[] text = System.Text.Encoding.ASCII.GetBytes(string.Join('\n', lines));
        Assert.Equal(lines.Length, Shell.Run(text, "ipsc dump -").Lines.Length);
        Assert.Equal(0, Shell.Run(text, "ipsc dump - --calls").Status);
    }

    /// <summary>A field of <c>dump</c>, written as the list writes it.</summary>
    private static string AsListed(string name, JsonElement fields, Captured row)
    {
        string Field(string ours) =>
            fields.GetProperty(ours) switch
            {
                { ValueKind: JsonValueKind.Array } list => string.Join(',', list.EnumerateArray()),
                { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => flag.GetBoolean() ? "1" : "0",
                var value => value.ToString(),
            };

        return name switch
        {
            "examplekey" => NetworkKey.Parse("key", row.Expected[name]).HasSigned(row.Bytes) ? row.Expected[name] : "another",
            "rssi" => $"0x{(int)Math.Round(-256 * fields.GetProperty("rssi_dbm").GetDouble()):x4}",
            "slotbyte" => $"{fields.Number("slot") - 1}",
            "op" => Field("opcode"),
            "len" => Field("bytes"),
            "wakeseq" => Field("counter"),
            "waketype" => Field("wake_type"),
            "callseq" => Field("call_number"),
            "src" => Field("source"),
            "dst" => Field("target"),
            "prio" => Field("priority"),
            "tag" => Field("floor_tag"),
            "secure" => Field("privacy"),
            "pt" => Field("rtp_type"),
            "seq" => Field("sequence"),
            "ts" => Field("timestamp"),
            "type" => Field("burst_type"),
            "lc" => Field("link_control"),
            "rs" => Field("parity"),
            "cc" => Field("colour_code"),
            "ambe" => Field("frames"),
            "frag" => Field("fragment"),
            _ => Field(name),
        };
    }
}
