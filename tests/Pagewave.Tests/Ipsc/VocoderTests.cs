using Pagewave.Ipsc.Chip;
using Pagewave.Ipsc.Packets;
using Pagewave.Tests.Ipsc.Rigs;

namespace Pagewave.Tests.Ipsc;

public sealed class VocoderTests
{
    private readonly Timeline _time = new();

    [Theory]
    [InlineData(true, "61000300332f1f", "61000b010131f74ad80926b4002feb")]
    [InlineData(false, "61000300332f1f", "610009010131f74ad80926b400")]
    public void ItSendsThePublishedPacketsAndFollowsTheChipsParity(bool parity, string reset, string silence)
    {
        var rig = Started(new SimulatedChip(parity));
        rig.Vocoder.Decode(VoiceFrame.Silence, _ => { });
        rig.Wake();
        string[] written = [.. rig.Written.Select(write => Convert.ToHexStringLower(write.Bytes))];
        Assert.Equal((new string('0', 700), reset, silence), (written[0], written[1], written[^1]));
        Assert.Equal(["33", "30", "0922"], rig.Chip.Commands);
        Assert.Equal(("AMBE3000R", parity), (rig.Vocoder.Product, rig.Vocoder.UsesParity));
    }

    [Fact]
    public void ADongleThatSetsItselfUpIsLeftAlone() =>
        Assert.Equal(["30", "30"], Started(new SimulatedChip(true, bootsAt49Bits: true), ChipSetup.Keep).Chip.Commands);

    [Fact]
    public void TheBootPinsCanBeOverridden() =>
        Assert.Equal("340500000f0000", Started(new SimulatedChip(false), ChipSetup.Override).Chip.Commands[0]);

    [Theory]
    [InlineData(25)]
    [InlineData(120)]
    public void FramesFlowEvery20MsThoughEachReplyTakesLonger(int roundTripMs)
    {
        var rig = Started();
        rig.RoundTripMs = roundTripMs;
        var replies = Stream(rig, 200);
        Assert.Equal(Enumerable.Range(1, 200), replies.Select(reply => Level(reply.Frame)));
        Assert.All(replies.Zip(replies.Skip(1)), pair => Assert.Equal(20, pair.Second.Ms - pair.First.Ms));
        Assert.Empty(rig.Chip.Faults);
    }

    [Fact]
    public void ABacklogGoesOutNoFasterThanTheChipCanTakeIt()
    {
        var rig = Started();
        rig.Written.Clear();
        rig.RoundTripMs = 100;
        Array.ForEach(Calls.Frames(5), frame => rig.Vocoder.Decode(frame, _ => { }));
        rig.Wake();
        _time.Run(99);
        Assert.Equal([0, 0, 18, 36, 54], rig.Written.Select(write => write.Ms - rig.Written[0].Ms));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void JunkBetweenRepliesCostsNoFrame(bool parity)
    {
        var rig = Started(new SimulatedChip(parity));
        var random = new Random(1);
        string[] falseStarts = ["61", "6161", "61ffff01", "61000901", "61000100", "6100"];
        rig.Line = reply =>
            [
                .. random.GetItems<byte>([0, 1, 2, 9, 0x2F, 0xFF], 5),
                .. Convert.FromHexString(falseStarts[random.Next(6)]),
                .. reply,
            ];
        Assert.Equal(Enumerable.Range(1, 300), Stream(rig, 300).Select(reply => Level(reply.Frame)));
        Assert.InRange(rig.Vocoder.JunkBytes, 300 * 6, 300 * 9);
    }

    [Fact]
    public void ALongFalseStartHidesNoReplyForGood()
    {
        var rig = Started();
        rig.Deliver(Convert.FromHexString("6101440200a0"));
        Assert.Equal([1, 2, 3], Stream(rig, 3).Select(reply => Level(reply.Frame)));
    }

    [Fact]
    public void DamagedRepliesAreDroppedAndTheRestFlowOn()
    {
        var rig = Started();
        int count = 0;
        rig.Line = reply => ++count % 10 == 0 ? [.. reply[..7], (byte)(reply[7] ^ 4), .. reply[8..]] : reply;
        double start = _time.NowMs;
        var replies = Stream(rig, 1000).FindAll(reply => !reply.Frame.IsBad);
        Assert.Equal(Enumerable.Range(1, 1000).Where(level => level % 10 != 0), replies.Select(reply => Level(reply.Frame)));
        Assert.All(replies, reply => Assert.InRange(reply.Ms - start - (20 * Level(reply.Frame)), 0, 60));
        Assert.Equal((true, 100), (rig.Vocoder.IsReady, rig.Vocoder.LostReplies));
    }

    [Fact]
    public void VoiceThatEndsLikeAParityFieldIsStillVoice()
    {
        List<string> found = [];
        var framer = new ChipFramer(packet => found.Add($"{Convert.ToHexString(packet.Data)} {packet.HasParity}"));
        framer.Add(
            Convert.FromHexString(
                "610009010131" + "0102030405" + "2F80" + "61000d01" + "40" + "0131" + "01020304050680" + "020000"
            )
        );
        Assert.Equal(["01020304052F80 False", "01020304050680 False"], found);
    }

    [Fact]
    public void AChipThatRebootsOrIsUnpluggedIsSetUpAgain()
    {
        var rig = Started();
        rig.Deliver(rig.Chip.Boot());
        _time.Run(100);
        Assert.Equal(["33", "30", "0922", "30", "0922"], rig.Chip.Commands);

        rig.IsUnplugged = true;
        var replies = Stream(rig, 300);
        Assert.Equal(300, replies.Count(reply => reply.Frame == VoiceFrame.Missing));
        Assert.Equal((false, "it does not answer"), (rig.Vocoder.IsReady, rig.Vocoder.Problem));

        rig.Chip.Boot();
        rig.IsUnplugged = false;
        _time.Run(1200);
        Assert.Equal([1, 2], Stream(rig, 2).Select(reply => Level(reply.Frame)));
        Assert.Empty(rig.Chip.Faults);
    }

    [Fact]
    public void ARefusedRateIsReported()
    {
        var rig = new ChipRig(_time, new SimulatedChip(false)) { Line = reply => reply[4] == 0x09 ? [.. reply[..^1], 5] : reply };
        rig.Wake();
        _time.Run(1000);
        Assert.Equal((false, "it refused the 49-bit rate with status 5"), (rig.Vocoder.IsReady, rig.Vocoder.Problem));
    }

    /// <summary>The level that the simulated chip put in a frame's first 15 bits.</summary>
    private static int Level(VoiceFrame frame)
    {
        byte[] bytes = new byte[VoiceFrame.ByteCount];
        ChipOrder.Write(frame, bytes);
        return (bytes[0] << 7) | (bytes[1] >> 1);
    }

    private ChipRig Started(SimulatedChip? chip = null, ChipSetup setup = ChipSetup.Reset)
    {
        var rig = new ChipRig(_time, chip, setup);
        rig.Wake();
        _time.Run(100);
        Assert.True(rig.Vocoder.IsReady);
        return rig;
    }

    /// <summary>Encodes frames at the levels 1, 2, 3..., one every 20 ms.</summary>
    private List<(double Ms, VoiceFrame Frame)> Stream(ChipRig rig, int count)
    {
        List<(double, VoiceFrame)> replies = [];
        for (int level = 1; level <= count; level++)
        {
            _time.Run(20);
            rig.Vocoder.Encode([.. Enumerable.Repeat(level / 32768f, 160)], frame => replies.Add((_time.NowMs, frame)));
            rig.Wake();
        }

        _time.Run(1000);
        return replies;
    }
}
