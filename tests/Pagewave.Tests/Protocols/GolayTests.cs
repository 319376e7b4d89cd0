using CsCheck;
using Pagewave.Protocols.Coding;
using Pagewave.Protocols.Golay;

namespace Pagewave.Tests.Protocols;

/// <summary>The words are those of CCIR Report 900-2; the worked slots have been read by multimon-ng's GSC decoder.</summary>
public sealed class GolayTests
{
    private const string StartCode = "1 5555555861E61E00064F3C33C3FFF3";
    private const string Address1 = "0 AAAAAAA666079E1E79B0F3CF33CCC0";
    private const string Hello = "1 356B17BE5F9FBDD72389E09C8AD79C";
    private const string Address4 = "1 5555555999F861E1864F0C30CC333F";
    private const string Number = "0 B463AC52944A85A58CA5524AA5729D";
    private const string ToneAddress = "0 AAAAAAA18066606619BF3C33F0C0F0";

    private static readonly float[] Faded = new float[GolayFormat.SlotTicks];
    private static readonly float[] Comma = GolayFormat.Comma(GolayFormat.SlotTicks, 1);

    [Fact]
    public void WordsAreThePublishedOnes()
    {
        int[] values = [713, 2563, 1578, 1753];
        Assert.Equal(
            Pages.Hex("4037EE 07E65C 609C7E 3F8287 07A0BF 039CF3 0F079D 20F9EC 3F9618 71191F"),
            GolayFormat.PreambleWords()[..10]
        );
        Assert.Equal(Pages.Hex("2032C9 164A03 5B362A 0AD6D9"), values.Select(GolayFormat.Word));
        Assert.Equal(
            Pages.Hex("7EE8 2492 054B 68FD 5A7A 31BE 23F7"),
            Pages.Hex("68 12 4B 7D 7A 3E 77").Select(GolayFormat.DataWord)
        );
    }

    [Theory]
    [InlineData(9_548_535, PageType.Alpha, "HELLO", 3, Address1, Hello)]
    [InlineData(9_548_538, PageType.Numeric, "555-1234", 3, Address4, Number)]
    [InlineData(103_620, PageType.Tone, null, 0, ToneAddress, null)]
    public void WorkedCallsAreSentAndRead(long address, PageType type, string? text, int preamble, string pair, string? data)
    {
        var page = Pages.Alpha("golay", address, "") with { Type = type, Text = text };
        float[][] ticks = [Preamble(preamble), Ticks(StartCode), Ticks(pair), data is null ? Comma : Ticks(data)];
        float[] expected = [.. ticks.SelectMany(part => part)];
        Assert.Equal(856, ticks[0].Length);
        Assert.Equal(
            expected,
            GolayEncoder.Encode([page]).SelectMany(run => run.Levels).Take(expected.Length).Select(level => level / 3f)
        );
        Pages.AssertSame([page], Read(ticks));
    }

    [Fact]
    public void EveryCodeAndFunctionSurvives() => Pages.ForAll(Gen.Int[0, 999_999].Select(Gen.Int[1, 4]), 2000, pair =>
        {
            var address = new GolayAddress(pair.Item1, pair.Item2);
            Assert.Equal(address, GolayAddress.Read(address.Preamble, address.FirstWord, address.SecondWord));
        });

    [Fact]
    public void BothReadingsAreKept()
    {
        var page = Assert.Single(RoundTrip(Pages.Alpha("golay", 4_444_445, "abcdefgh")));
        Assert.Equal("ABCDEFGH", page.Text);
        Assert.Equal(
            "183295972",
            Assert.IsType<GolayDetails>(page.Details).OtherText?.Replace("\0", "", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AllCharactersAndAwkwardLengthsSurvive()
    {
        Page[] pages =
        [
            Pages.Alpha("golay", 1_234_565, "THE SIGNS ARE !\"#$%&'()*+,-./:;<=>?@[]_\nAND THAT IS ALL THERE IS"),
            Pages.Alpha("golay", 1_234_566, ""),
            Pages.Numeric("golay", 1_234_567, "000000000000"),
            Pages.Numeric("golay", 1_234_568, "12345678901A 5-U*"),
        ];
        Pages.AssertSame(pages, RoundTrip(pages));
    }

    [Fact]
    public void ABatchSharesOnePreambleAmongSixteenSlots()
    {
        // Six calls of three slots: the sixth begins in the sixteenth, and a seventh needs a new batch.
        Page[] pages =
        [
            .. Enumerable.Range(1, 7).Select(i => Pages.Alpha("golay", 1_230_005 + (10 * i), $"BATCH CALL {i}")),
            Pages.Tone("golay", 1_230_100),
        ];
        var heard = SoftBitFeed.Hear(
            GolayEncoder.Encode([.. pages.Select(page => page with { Details = new GolayDetails { Batch = true } })]),
            2
        );
        Pages.AssertSame(pages, heard.Pages);
        Assert.Equal(2, heard.Counts["Golay start code"]);
        Assert.All(heard.Pages, page => Assert.True(page.Details is GolayDetails { Batch: true }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnExtendedBatchKeepsItsPreamble(bool afterFade)
    {
        float[][] empty = [.. Enumerable.Repeat(afterFade ? Faded : Comma, 14)];
        var heard = Read([
            Preamble(3, batch: true),
            Ticks(StartCode),
            Ticks(Address4),
            Ticks(Number),
            .. empty,
            Ticks(StartCode),
            Ticks(Address1),
            Ticks(Hello),
        ]);
        Assert.Equal(["golay 9548538 Numeric 555-1234", "golay 9548535 Alpha HELLO"], heard.Select(Pages.Gist));
    }

    [Fact]
    public void WhatFollowsAnAddressTellsItsType()
    {
        string After(params float[][] slots) =>
            Pages.Gist(Assert.Single(Read([Preamble(3), Ticks(StartCode), Ticks(Address1), .. slots])));

        Assert.Equal("golay 9548531 Voice ", After(GolayFormat.ActivationCode));
        Assert.Equal("golay 9548539 Tone ", After(Preamble(7)));
        Assert.Equal("golay 9548539 Tone ", After(Faded, Faded));
        Assert.Equal("golay 9548539 Tone  (damaged)", After());
        Assert.Equal("golay 9548535 Alpha HELLO (damaged)", After(Faded, Ticks(Hello)));
        Assert.Equal("golay 9548539 Tone  (damaged)", After([.. Ticks(Hello)[..40], .. Faded]));
    }

    [Fact]
    public void ASteadyToneIsNoSecondWord() =>
        Assert.Empty(Read([Preamble(3), Ticks(StartCode), GolayFormat.Pair(GolayFormat.Word(1578), 0), Ticks(Hello)]));

    [Fact]
    public void WithoutItsPreambleAnAddressIsDoubtful() =>
        Assert.True(Assert.Single(Read([Faded, Faded, Ticks(StartCode), Ticks(Address1), Ticks(Hello)])).AddressDoubtful);

    [Fact]
    public void ErrorsAreCorrectedAndAFalseChecksumIsMarked()
    {
        // Three bits of a Golay word, and two of every data word.
        float[] address = Ticks(Address1),
            data = Ticks(Hello);
        Array.ForEach([30, 31, 40, 41, 50, 51], tick => address[tick] *= -1);
        Array.ForEach([.. Enumerable.Range(50, 16)], tick => data[tick] *= -1);
        var page = Assert.Single(Read([Preamble(3), Ticks(StartCode), address, data]));
        Assert.Equal((9_548_535, "HELLO", 19), (page.Address, page.Text, page.CorrectedBits));

        float[] falseSum = GolayFormat.DataBlock([.. Pages.Hex("68 12 4B 7D 7A 7D 3E 76").Select(GolayFormat.DataWord)]);
        Assert.True(Assert.Single(Read([Preamble(3), Ticks(StartCode), Ticks(Address1), falseSum])).Damaged);
    }

    [Theory]
    [InlineData(1_234_560, PageType.Alpha, "A", "try 1234565")]
    [InlineData(1_234_565, PageType.Tone, null, "try 1234569")]
    [InlineData(1_000_255, PageType.Alpha, "A", "forbids the pager code 100025")]
    [InlineData(12_345_675, PageType.Alpha, "A", "out of range")]
    [InlineData(1_234_565, PageType.Alpha, "A^", "character 2")]
    [InlineData(1_234_565, PageType.Numeric, "1AZ", "character 3")]
    [InlineData(1_234_561, PageType.Voice, null, "only alpha, numeric and tone")]
    public void RefusalsNameTheirCause(long address, PageType type, string? text, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<UnsendablePageException>(() =>
                    GolayEncoder.Encode([Pages.Tone("golay", address) with { Type = type, Text = text }])
                )
                .Message,
            StringComparison.Ordinal
        );

    private static float[] Ticks(string slot) => [slot[0] == '1' ? 1 : -1, .. KnownBits.FromHex(slot[1..])];

    private static float[] Preamble(int number, bool batch = false) =>
        GolayFormat.Preamble(GolayFormat.PreambleWord(number, batch), GolayFormat.PreambleRepeats);

    private static List<Page> RoundTrip(params Page[] pages) => SoftBitFeed.Hear(GolayEncoder.Encode(pages), 2).Pages;

    private static List<Page> Read(float[][] parts) =>
        SoftBitFeed
            .Hear(
                parts.Select(ticks =>
                    GolayEncoder.Run(ticks) with
                    {
                        Levels = [.. ticks.Select(tick => (sbyte)(3 * Math.Sign(tick)))],
                    }
                ),
                2
            )
            .Pages;
}
