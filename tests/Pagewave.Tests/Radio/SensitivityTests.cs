using Pagewave.Protocols.Air;

namespace Pagewave.Tests.Radio;

/// <summary>
/// Quick, seeded guards on sensitivity. In theory a non-coherent receiver with hard decisions needs about 9 dB
/// (two levels) or 6.5 dB (four) for 90 % of these pages, so the levels in plain noise also prove the soft and coherent gains.
/// </summary>
public sealed class SensitivityTests
{
    private static readonly Dictionary<string, (string Mode, Channel Channel)> Scenes = new()
    {
        ["flex1600"] = ("flex1600", new() { EbN0Db = 6.3 }),
        ["flex3200-2"] = ("flex3200-2", new() { EbN0Db = 6.3, Deviation = 1.1 }),
        ["flex3200-4"] = ("flex3200-4", new() { EbN0Db = 4, Deviation = -0.9 }),
        ["flex6400 off tune"] = (
            "flex6400",
            new()
            {
                EbN0Db = 3.8,
                CarrierHz = -3900,
                ClockPpm = 480,
            }
        ),
        ["flex6400 audio"] = ("flex6400", new() { EbN0Db = 5.3, Audio = true }),
        ["flex6400 sound card"] = (
            "flex6400",
            new()
            {
                EbN0Db = 6.5,
                Audio = true,
                DcBlockHz = 35,
                Deviation = -1,
            }
        ),
        ["flex3200-4 de-emphasis"] = (
            "flex3200-4",
            new()
            {
                EbN0Db = 7.5,
                Audio = true,
                DeEmphasisSeconds = 530e-6,
            }
        ),
        ["flex6400 fading"] = ("flex6400", new() { EbN0Db = 13, DopplerHz = 12 }),
        ["flex6400 simulcast"] = ("flex6400", new() { EbN0Db = 11, EchoSeconds = 80e-6 }),
        ["flex3200-2 one tone cancelled"] = (
            "flex3200-2",
            new()
            {
                EbN0Db = 20,
                EchoSeconds = 150e-6,
                BeatHz = 3,
            }
        ),
        ["flex6400 long echo in step with the interleaver"] = (
            "flex6400",
            new()
            {
                EbN0Db = 14,
                EchoSeconds = 135e-6,
                BeatHz = 200,
            }
        ),
        ["flex1600 fast beat"] = (
            "flex1600",
            new()
            {
                EbN0Db = 15,
                EchoSeconds = 60e-6,
                BeatHz = -190,
                CarrierHz = 1500,
            }
        ),
        ["pocsag512"] = ("pocsag512", new() { EbN0Db = 7, ClockPpm = -450 }),
        ["pocsag1200 narrow"] = (
            "pocsag1200",
            new()
            {
                EbN0Db = 7,
                Deviation = 2.5 / 4.5,
                CarrierHz = 2000,
            }
        ),
        ["pocsag2400 audio"] = ("pocsag2400", new() { EbN0Db = 8.5, Audio = true }),
        ["pocsag1200 audio off tune"] = (
            "pocsag1200",
            new()
            {
                EbN0Db = 8.7,
                Audio = true,
                RateHz = 22_050,
                CarrierHz = -4000,
            }
        ),
        ["pocsag2400 fading"] = ("pocsag2400", new() { EbN0Db = 24, DopplerHz = 40 }),
    };

    public static TheoryData<string> Names => [.. Scenes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void NinePagesInTenAreRight(string scene)
    {
        var (mode, channel) = Scenes[scene];
        var (right, wrongUnmarked) = Score(mode, channel, mode == "pocsag512" ? 20 : 60);
        Assert.InRange(right, 0.9, 1);
        Assert.Equal(0, wrongUnmarked);
    }

    [Theory]
    [InlineData("flex6400", 1.8)]
    [InlineData("pocsag2400", 5)]
    public void AtTheEdgeOfReceptionWrongPagesAreMarked(string mode, double ebN0Db)
    {
        var (right, wrongUnmarked) = Score(mode, new Channel { EbN0Db = ebN0Db }, 200);
        Assert.InRange(right, 0.1, 0.85);
        Assert.InRange(wrongUnmarked, 0, 0.01);
    }

    [Theory]
    [InlineData(true, 0, 2)]
    [InlineData(false, 0, 2)]
    [InlineData(true, 1, 2)]
    [InlineData(false, 1, 2)]
    [InlineData(true, 1200, 2)]
    [InlineData(false, 2400, 2)]
    [InlineData(true, 1600, 2)]
    [InlineData(false, 3200, 4)]
    public void NoiseCarriersAndOtherDataGiveNoPages(bool audio, int baud, int levels)
    {
        var (random, channel) = (new Random(baud), new Channel { Audio = audio, EbN0Db = 14 });
        sbyte[] choices =
            baud == 0 ? [0]
            : levels == 2 ? [-3, 3]
            : [-3, -1, 1, 3];
        baud = Math.Max(baud, 1);
        Assert.Empty(
            Heard
                .From(
                    channel.Carry([new SymbolRun(PagingMode.All[0], baud, 4600, random.GetItems(choices, 60 * baud))]),
                    channel.Format
                )
                .Pages
        );
    }

    private static (double Right, double WrongUnmarked) Score(string mode, Channel channel, int count)
    {
        var sent = Pages.Random(mode, count, seed: 7);
        var waiting = sent.Select(page => (page.Address, page.Text)).ToHashSet();
        int wrong = channel.Hear(sent).Pages.Count(page => !waiting.Remove((page.Address, page.Text)) && !page.Damaged);
        return (1 - ((double)waiting.Count / count), (double)wrong / count);
    }
}
