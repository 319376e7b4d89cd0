using Pagewave.Protocols.Air;
using Pagewave.Radio;

namespace Pagewave.Tests.Radio;

/// <summary>ERMES and Golay through the whole receiver.</summary>
public sealed class ErmesAndGolayTests
{
    private static readonly Dictionary<string, (string Mode, Channel Channel)> Scenes = new()
    {
        ["ermes off tune, upside down"] = (
            "ermes",
            new()
            {
                EbN0Db = 5,
                CarrierHz = 3400,
                ClockPpm = -300,
                Deviation = -1,
            }
        ),
        ["ermes sound card"] = (
            "ermes",
            new()
            {
                EbN0Db = 7.5,
                Audio = true,
                DcBlockHz = 20,
            }
        ),
        ["ermes de-emphasis"] = (
            "ermes",
            new()
            {
                EbN0Db = 11,
                Audio = true,
                DeEmphasisSeconds = 530e-6,
            }
        ),
        ["ermes fading"] = ("ermes", new() { EbN0Db = 16, DopplerHz = 12 }),
        ["ermes simulcast"] = ("ermes", new() { EbN0Db = 12, EchoSeconds = 60e-6 }),
        ["golay off tune"] = (
            "golay",
            new()
            {
                EbN0Db = 6.5,
                CarrierHz = -3400,
                ClockPpm = 400,
            }
        ),
        ["golay sound card, upside down"] = (
            "golay",
            new()
            {
                EbN0Db = 10,
                Audio = true,
                DcBlockHz = 20,
                Deviation = -1,
            }
        ),
        ["golay narrow"] = ("golay", new() { EbN0Db = 13, Deviation = 1 / 4.5 }),
        ["golay fading"] = ("golay", new() { EbN0Db = 16, DopplerHz = 8 }),
    };

    public static TheoryData<string> Names => [.. Scenes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void NinePagesInTenAreRight(string scene)
    {
        var (mode, channel) = Scenes[scene];
        var sent = Pages.Random(mode, mode == "golay" ? 10 : 50, seed: 7);
        Assert.InRange(ShareRight(sent, channel.Hear(sent).Pages), 0.9, 1);
    }

    [Theory]
    [InlineData("ermes", 80, 1.8)]
    [InlineData("golay", 20, 2.3)]
    public void FindingTimingAndCarrierCostsUnderTwoDecibels(string mode, int count, double toldFailsDb)
    {
        var sent = Pages.Random(mode, count, seed: 3);
        SymbolRun[] runs = [.. Transmitter.Layout(sent, new EncodeOptions())];
        var channel = new Channel { RateHz = ToldReceiver.RateHz, EbN0Db = toldFailsDb };
        Assert.InRange(ShareRight(sent, ToldReceiver.Hear(runs, channel.Carry(runs))), 0.3, 0.9);
        Assert.InRange(ShareRight(sent, (channel with { EbN0Db = toldFailsDb + 2, CarrierHz = 700 }).Hear(sent).Pages), 0.9, 1);
    }

    [Theory]
    [MemberData(nameof(Pages.AllModes), MemberType = typeof(Pages))]
    public void NoProtocolYieldsAnothersPages(string mode)
    {
        var own = PagingMode.Parse(mode);
        var others = new DecodeOptions { Modes = [.. PagingMode.All.Where(other => other.Protocol != own.Protocol)] };
        foreach (
            var channel in new Channel[]
            {
                new() { Audio = true, EbN0Db = 25 },
                new() { EbN0Db = 9, Deviation = -1 },
            }
        )
        {
            var heard = Heard.From(
                channel.Carry(Pages.Random(mode, 4 + (own.BitsPerSecond / 100), seed: 5)),
                channel.Format,
                others
            );
            Assert.Empty(heard.Pages);
            Assert.Empty(heard.Bursts);
        }
    }

    [Fact]
    public void BothAreFoundInABand()
    {
        var scene = new BandScene(3, 250_000);
        Page[] sent =
        [
            .. scene.Add(Pages.Random("ermes", 1, 1), -50_000, 10, 0.5),
            .. scene.Add(Pages.Random("golay", 1, 2, 12), 25_000, 14),
        ];
        var heard = scene.Hear().Pages;
        Pages.AssertSame(sent, heard);
        Assert.Equal([-50_000, 25_000], heard.Select(page => page.FrequencyHz - BandScene.CenterHz).Order());
    }

    private static double ShareRight(Page[] sent, List<Page> heard)
    {
        var waiting = sent.Select(page => (page.Address, page.Text)).ToHashSet();
        Assert.DoesNotContain(heard, page => !waiting.Remove((page.Address, page.Text)) && !page.Damaged);
        return 1 - ((double)waiting.Count / sent.Length);
    }
}
