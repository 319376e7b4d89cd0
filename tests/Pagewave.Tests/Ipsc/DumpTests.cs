using System.Text;
using System.Text.Json;
using Pagewave.Tests.Ipsc.Rigs;

namespace Pagewave.Tests.Ipsc;

public sealed class DumpTests
{
    private const string Request = "92000007d1";
    private const string Trailer = "bdc3185ed3018cdcb354";

    /// <summary>From 192.0.2.1:50001 to 192.0.2.2:50000, and a byte of padding.</summary>
    private const string IpPacket = "450000210000400040110000c0000201c0000202" + "c351c350000d0000" + Request + "00";

    private const string Ethernet = "020000000002020000000001";

    [Theory]
    [InlineData(Request)]
    [InlineData("Packets of Monday\r\n\r\n92 00 00 07 D1  # the list\r\n")]
    [InlineData("92:00:00:07:d1")]
    [InlineData("0x92, 0x00, 0x00, 0x07, 0xd1,")]
    [InlineData("\uFEFFhex,note\n\"92000007d1\",beef")]
    public void HexIsReadAsPeopleWriteIt(string text)
    {
        var run = Shell.Run(Encoding.UTF8.GetBytes(text), "ipsc dump -");
        Assert.EndsWith("  peer list request  bytes=5 opcode=0x92 peer=2001", Assert.Single(run.Lines), StringComparison.Ordinal);
        Assert.Empty(run.Error);
    }

    [Theory]
    [InlineData(Request + Trailer, "--key 12345", "valid")]
    [InlineData(Request + Trailer, "--key 12346", "wrong")]
    [InlineData(Request + Trailer, "--port 1", "unchecked")]
    [InlineData(Request, "--key 12345", "missing")]
    public void SignaturesAreChecked(string hex, string options, string verdict) =>
        Assert.Equal(verdict, Dump(Encoding.ASCII.GetBytes(hex), options).Word("signature"));

    [Theory]
    [InlineData(1, Ethernet + "0800")]
    [InlineData(1, Ethernet + "81000005" + "0800")]
    [InlineData(0, "02000000")]
    [InlineData(101, "")]
    [InlineData(113, "0000000100060200000000010000" + "0800")]
    [InlineData(276, "0800" + "000000000002000100060200000000010000")]
    public void EachLinkTypeIsUnwrapped(int linkType, string header)
    {
        string length = $"{(header + IpPacket).Length / 2:x8}";
        AssertRequest(
            $"a1b2c3d4 0002 0004 00000000 00000000 0000ffff {linkType:x8}  70000000 0007a120 {length} {length} {header}{IpPacket}"
        );
    }

    [Fact]
    public void LittleEndianNanosecondPcapIsRead() =>
        AssertRequest($"4d3cb2a1 0200 0400 00000000 00000000 ffff0000 65000000  00000070 0065cd1d 22000000 22000000 {IpPacket}");

    [Fact]
    public void PcapngIsReadWithItsOwnTimeResolution() =>
        AssertRequest(
            "0a0d0d0a 1c000000 4d3c2b1a 0100 0000 ffffffffffffffff 1c000000"
                + "01000000 20000000 6500 0000 00000400 0900 0100 81000000 00000000 20000000"
                + $"06000000 44000000 00000000 00000000 010000e0 22000000 22000000 {IpPacket}0000 44000000"
        );

    [Fact]
    public void ACaptureThatIsCutOffGivesWhatItHas()
    {
        string record = $"70000000 00000000 00000022 00000022 {IpPacket}";
        var run = Shell.Run(
            Bytes($"a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000065 {record} {record[..^10]}"),
            "ipsc dump -"
        );
        Assert.Equal((0, 1), (run.Status, run.Lines.Length));
        Assert.Contains("cut off after frame 1", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000065  00000000 00000000 7fffffff 7fffffff",
        "damaged after frame 0"
    )]
    [InlineData(
        "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 0000007f  00000000 00000000 00000001 00000001 00",
        "link type 127"
    )]
    [InlineData("1f8b0800", "gunzip")]
    [InlineData("30303030 2020 3932 20 3030", "line 1 begins with an offset")]
    public void WhatCannotBeReadIsRefused(string hex, string cause) => Shell.Run(Bytes(hex), "ipsc dump -").AssertFailure(cause);

    [Fact]
    public void ALineThatIsNotHexIsNamed() =>
        Assert.Contains(
            "line 2 is not",
            Shell.Run("92000007d1\n92000007d\n"u8.ToArray(), "ipsc dump -").Error,
            StringComparison.Ordinal
        );

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    private static JsonElement Dump(byte[] file, string options) =>
        JsonElement.Parse(Assert.Single(Shell.Run(file, $"ipsc dump - --json {options}").Lines));

    private static void AssertRequest(string capture)
    {
        var packet = Dump(Bytes(capture), "--port 50000");
        Assert.Equal(("192.0.2.1:50001", "192.0.2.2:50000"), (packet.Word("from"), packet.Word("to")));
        Assert.Equal(
            ("2029-07-18T05:49:52.500000Z", 5, 2001),
            (packet.Word("time"), packet.Number("bytes"), packet.Number("peer"))
        );
        Assert.Empty(Shell.Run(Bytes(capture), "ipsc dump - --port 53").Lines);
    }
}
