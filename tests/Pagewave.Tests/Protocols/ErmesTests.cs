using CsCheck;
using Pagewave.Protocols.Air;
using Pagewave.Protocols.Ermes;

namespace Pagewave.Tests.Protocols;

/// <summary>No recording or peer is at hand, so the expected words are vectors worked out apart from this code.</summary>
public sealed class ErmesTests
{
    private const string Header = "08888888 2288282A 00A00656 3D2A5276 013B4019 123457F6 24E188E4 24E188E4 24E188E4 24E188E4";
    private const string FirstBlock = "26FCF005 374843C2 04DFDF87 22EB0244 379BEFE2 3E9E2E80 3CFBFD3B 10F7F7EA 3B639F77";
    private const string IdleBlock = "3FFFF007 3F007FC0 07FFFFFF 3FE00007 3FFFFFFF 3FFFFE00 3FFFFFF8 00FFFFFF 3803FFFF";
    private const uint Delimiter = uint.MaxValue;

    private static readonly uint[] WorkedBatch = Pages.Hex(
        string.Join(' ', [Header, FirstBlock, .. Enumerable.Repeat(IdleBlock, 15)])
    );
    private static readonly Page Hello = Pages.Alpha("ermes", 0x123455, "Hello") with
    {
        Details = new ErmesDetails { MessageNumber = 1 },
    };

    [Fact]
    public void TheCodeAndTheLevelsAreTheStandards()
    {
        Assert.Equal(Pages.Hex("00001ACD 3FFFFC4B"), Pages.Hex("00001 3FFFF").Select(ErmesFormat.Code.Encode));
        Assert.Equal([3, -3, 3, 3, -3, 3, -3, -3, 3, 3, -3, -3, 3, 3, 3], ErmesFormat.Symbols([ErmesFormat.Sync]).Levels);
        Assert.Equal([3, -1, -3, 1], ErmesFormat.Symbols([ErmesFormat.Terminator]).Levels[..4]);
    }

    [Fact]
    public void TheWorkedBatchIsSent()
    {
        var time = new DateTimeOffset(2024, 3, 26, 14, 37, 27, 500, TimeSpan.FromHours(1));
        SymbolRun[] runs = [.. ErmesEncoder.Encode([Hello], new EncodeOptions { Time = time })];

        // Batch F begins 24 s and five batches into the minute.
        Assert.Equal(0.196, runs[0].Seconds, 0.001);
        Assert.Equal(ErmesFormat.Symbols(WorkedBatch).Levels, Assert.Single(runs[1..]).Levels);
    }

    [Fact]
    public void TheWorkedBatchIsRead()
    {
        var heard = SoftBitFeed.Hear([ErmesFormat.Symbols(WorkedBatch)], 4);
        Assert.Equal("ermes 1193045 Alpha Hello", Pages.Gist(Assert.Single(heard.Pages)));
        Assert.Equal(
            new ErmesDetails
            {
                Zone = 2,
                Country = 1,
                Operator = 2,
                Area = 0,
                Cycle = 37,
                Subsequence = 2,
                MessageNumber = 1,
                Alert = 0,
            },
            heard.Pages[0].Details
        );
        Assert.Equal("14:37:24", heard.Notes["ERMES time"]);
    }

    [Fact]
    public void DigitsAndTheDateAreTheWorkedOnes()
    {
        Assert.Equal(Pages.Hex("048F5 05BBB"), ErmesContent.Pack(Pages.Numeric("ermes", 1, "123-45"), null).Words);
        Assert.Equal(0x061A2u, SystemInformation.Words(default, new DateTimeOffset(2024, 3, 21, 0, 0, 12, TimeSpan.Zero), 0)[2]);
    }

    [Fact]
    public void ChannelsOpenWithTheirOwnBatchTypes() =>
        Assert.Equal(
            "ABPCODNEMFLGKHJI",
            string.Concat(Enumerable.Range(1, 16).Select(channel => (char)('A' + BatchClock.From(default, channel).Type)))
        );

    [Fact]
    public void AnyTrafficSurvivesOnAnyChannel()
    {
        var page = Gen.Int[0, 47]
            .Select(Gen.Int[0, 3], Gen.OneOf(Gen.Int[1, 30], Gen.Int[1, 700]), Gen.Int, (address, kind, length, seed) =>
            {
                var random = new Random(seed);
                return kind switch
                {
                    0 => Pages.Tone("ermes", address),
                    1 => Pages.Numeric("ermes", address, random.GetString("0123456789/ U-.%", length) + "1"),
                    2 => Pages.Alpha("ermes", address, random.GetString("@£$¥èç\nØΔΞÆß !¤?¡AZÄ§¿azà", length - 1)),
                    _ => Pages.Alpha("ermes", address, random.GetString("08F", 2 * length)) with { Type = PageType.Binary },
                };
            });
        Pages.ForAll(page.Array[1, 30].Select(Gen.Int[1, 16]), 25, trial =>
            Pages.AssertSame(
                trial.Item1,
                SoftBitFeed.Hear(ErmesEncoder.Encode(trial.Item1, new EncodeOptions { ErmesChannel = trial.Item2 }), 4).Pages
            )
        );
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(13)]
    [InlineData(14)]
    [InlineData(60)]
    public void AddressesGoDownAndMessagesUpWhateverTheirNumber(int count)
    {
        Page[] pages = [.. Enumerable.Range(1, count).Select(i => Pages.Tone("ermes", 16 * (i * 37 % 101)))];
        SymbolRun[] runs = [.. ErmesEncoder.Encode(pages, new EncodeOptions())];
        var first = SoftBitFeed.Hear(runs[..2], 4).Pages.ConvertAll(page => page.Address);
        Assert.Equal(first.Order(), first);
        Assert.Equal(
            ErmesFormat.Symbols(first.OrderDescending().Select(address => ErmesFormat.Code.Encode((uint)address / 16))).Levels,
            runs[1].Levels[75..][..(15 * first.Count)]
        );
        Pages.AssertSame(pages, SoftBitFeed.Hear(runs, 4).Pages);
    }

    [Fact]
    public void FieldsSurviveTheRecord()
    {
        string fields = (
            "'zone':3,'country':62,'operator':7,'area':63,'cycle':0,'subsequence':0,"
            + "'message_number':31,'urgent':true,'alert':5,'data_bits':13}"
        ).Replace('\'', '"');
        var page = Page.FromJson("""{"mode":"ermes","address":17,"type":"binary","text":"A5F8",""" + fields);
        var heard = Assert.Single(SoftBitFeed.Hear(ErmesEncoder.Encode([page], new EncodeOptions()), 4).Pages);
        Assert.Equal("A5F8", heard.Text);
        Assert.EndsWith(fields, heard.ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public void AVisitorsHomeOperatorComesBeforeTheData()
    {
        var page = Assert.Single(Read(Delimiter, 0x12345, 0x14320, 0x1ABC << 5, 0x2465D, 0x26CDE, 0x11224));
        Assert.Equal(("ermes 1193045 Alpha Hello", 0x1ABC), (Pages.Gist(page), (page.Details as ErmesDetails)?.HomeOperator));
    }

    [Fact]
    public void AGroupsMembersComeFromTheirPointers()
    {
        var page = Assert.Single(
            Read(Delimiter, 1, 0x140F3, Delimiter, 2, 0x140F3, Delimiter, 0x3FFFF, 0x0C020, 0x2465D, 0x26CDE, 0x11224)
        );
        Assert.Equal("ermes 4194291 Alpha Hello", Pages.Gist(page));
        Assert.Equal([0x15, 0x25], page.Recipients);
    }

    [Fact]
    public void AdditionalInformationIsReportedRaw()
    {
        // A part of a long alpha message with 35 bits to come, a reminder, and a message of unknown meaning.
        var pages = Read(Delimiter, 1, 0x14090, 0x20023, 0x2465D, 0x26CDE, Delimiter, 2, 0x140C1, Delimiter, 3, 0x140A4, 0x3F00F);
        Assert.Equal(["ermes 21 Alpha Hello (damaged)", "ermes 53 Binary FC03C0"], pages.Select(Pages.Gist));
        Assert.True(pages[0] is { Incomplete: true, Details: ErmesDetails { InfoType: 1, RemainingBits: 35 } });
        Assert.True(pages[1].Details is ErmesDetails { InfoType: 2, InfoNumber: 4 });
    }

    [Fact]
    public void APartitionMayOpenWithAHeaderButNotWithTheRestOfAMessage()
    {
        Assert.Equal(["ermes 1193045 Tone "], Read(0x12345, 0x14200).Select(Pages.Gist));
        Assert.Equal(["ermes 1193045 Tone "], Read(0x2465D, 0x14200, Delimiter, 0x12345, 0x14200).Select(Pages.Gist));
    }

    [Fact]
    public void AnyWordsGiveAtMostAPageForEachDelimiter() =>
        Pages.ForAll(
            Gen.Frequency((1, Gen.Const(Delimiter)), (3, Gen.UInt[0, 0x3FFFF]), (1, Gen.Const(0u))).Array[0, 140],
            150,
            words =>
            {
                var pages = Read(words);
                Assert.InRange(pages.Count, 0, words.Count(word => word == Delimiter) + 1);
                Assert.All(pages, page => Assert.Equal(page.Text, Page.FromJson(page.ToJson()).Text));
            }
        );

    [Fact]
    public void ATextWithoutItsEndMarkIsMarked() =>
        Assert.True(Assert.Single(Read(Delimiter, 0x12345, 0x14220, 0x2465D)).Incomplete);

    [Fact]
    public void ATransmitterMayStopAfterAnyBlockAndHeadersMayFade()
    {
        SymbolRun Faded(Range words) =>
            ErmesFormat.Symbols(WorkedBatch[words]) is var run ? run with { Levels = new sbyte[run.Levels.Length] } : run;

        SymbolRun[] stopped = [ErmesFormat.Symbols(WorkedBatch[..19]), Faded(19..)],
            headless = [Faded(..10), ErmesFormat.Symbols(WorkedBatch[10..])];
        Pages.AssertSame([Hello, Hello, Hello], SoftBitFeed.Hear([.. stopped, .. headless, .. stopped], 4).Pages);
    }

    [Fact]
    public void ALostSymbolGivesNoFalsePageUnmarked()
    {
        Page[] pages = [.. Pages.Random("ermes", 14, 1).Select((page, i) => page with { Address = (16 * (i + 1)) + (i / 7) })];
        SymbolRun[] runs = [.. ErmesEncoder.Encode(pages, new EncodeOptions())];
        var channel = new Channel { Audio = true, EbN0Db = 25 };
        for (int at = 150; at < runs[1].Levels.Length; at += 95)
        {
            var slipped = runs[1] with { Levels = [.. runs[1].Levels[..at], .. runs[1].Levels[(at + 1)..]] };
            var heard = Heard.From(channel.Carry([runs[0], slipped, runs[2]]), channel.Format);
            var trusted = heard.Pages.Where(page => !page.Damaged).Select(Pages.Gist).ToHashSet();
            Assert.Subset(pages.Select(Pages.Gist).ToHashSet(), trusted);
            Assert.Superset(pages[7..].Select(Pages.Gist).ToHashSet(), trusted);
        }
    }

    [Theory]
    [InlineData("""{"address":4194288}""", "out of range")]
    [InlineData("""{"address":1,"text":"a[b"}""", "character 2")]
    [InlineData("""{"address":1,"type":"numeric","text":"1*"}""", "character 2")]
    [InlineData("""{"address":1,"type":"secure","text":"a"}""", "carries only")]
    [InlineData("""{"address":1,"zone":8}""", "zone 8 is out of range")]
    [InlineData("""{"address":1,"message_number":32}""", "0 to 31")]
    [InlineData("""{"recipients":[1,2]}""", "group calls")]
    public void RefusalsNameTheirCause(string json, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<UnsendablePageException>(() =>
                    ErmesEncoder.Encode([Page.FromJson("{\"mode\":\"ermes\"," + json[1..])], new())
                )
                .Message,
            StringComparison.Ordinal
        );

    /// <summary>The pages of a batch that calls 0x12345 and has this information in its message partition.</summary>
    private static List<Page> Read(params uint[] information)
    {
        var words = new Queue<uint>(
            information.Select(word => word == Delimiter ? ErmesFormat.Delimiter : ErmesFormat.Code.Encode(word))
        );
        var batch = ErmesEncoder.Batch([0x00A00, 0x3D2A5, 0x013B4], [0x12345], words, ErmesFormat.BatchWords);
        return SoftBitFeed.Hear([ErmesFormat.Symbols(batch)], 4).Pages;
    }
}
