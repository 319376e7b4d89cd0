using Pagewave.Ipsc.Calls;
using Pagewave.Ipsc.Files;
using Pagewave.Ipsc.Packets;
using Pagewave.Ipsc.Terminal;
using Pagewave.Tests.Ipsc.Rigs;

namespace Pagewave.Tests.Ipsc;

/// <summary>A master and three peers that exchange calls without a vocoder.</summary>
public sealed class ConversationTests : IDisposable
{
    private readonly TestNetwork _net = new("abc");
    private readonly Scratch _scratch = new();
    private readonly Site[] _peers;

    public ConversationTests() => _peers = _net.Start(3, site =>
        {
            site.Settings = site.Settings with { FramesFolder = _scratch[$"{site.PeerId}"], TimeOut = TimeSpan.FromSeconds(20) };
            return site;
        });

    public void Dispose()
    {
        _net.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void ACallGoesToEveryNodeInWholeSuperframesEvery60Ms()
    {
        double start = _net.Time.NowMs;
        Assert.Null(_peers[0].Talk(frames: 20));
        _net.Time.Run(2000);
        foreach (var site in new[] { _net.Master, _peers[1], _peers[2] })
        {
            var sent = _net.Sent.FindAll(datagram => datagram.Opcode.IsCall() && datagram.To == site.Address);
            Assert.Equal(
                [54, 54, 54, 52, 57, 57, 57, 66, 57, 52, 57, 57, 57, 66, 57, 54],
                sent.Select(one => one.Bytes.Length - 10)
            );
            Assert.Equal(Enumerable.Range(0, 16).Select(index => start + (60 * index)), sent.Select(datagram => datagram.Ms));
            Assert.Equal(
                (101, 9, CallEnd.Terminator),
                (Assert.Single(site.Calls).Fields.Source, site.Calls[0].Fields.Target, site.Calls[0].End!.Value)
            );
        }

        Assert.Equal([.. Calls.Frames(20), .. Enumerable.Repeat(VoiceFrame.Silence, 16)], Recorded(_peers[1].Calls[0]));
        Assert.True(Assert.Single(_peers[0].Calls).IsOwn);
    }

    [Fact]
    public void CallsSurviveLossReorderingAndRepeats()
    {
        var random = new Random(5);
        List<Datagram> lost = [];
        _net.Fate = datagram =>
        {
            // The ends are spared, since a loss there cannot be counted.
            var packet = datagram.Opcode.IsCall() ? Calls.Parse(datagram.Bytes) : default;
            bool isLost = packet.Voice?.First.Bits is > 1 and < 170 && random.Next(10) == 0;
            lost.AddRange(isLost ? [datagram] : []);
            return isLost ? [] : [.. Enumerable.Range(0, random.Next(10) == 0 ? 2 : 1).Select(_ => random.NextDouble() * 200)];
        };
        foreach (var talker in _peers)
        {
            lost.Clear();
            Assert.Null(talker.Talk(frames: 180));
            _net.Time.Run(5000);
            foreach (var hearer in _peers.Where(peer => peer != talker))
            {
                var missed = lost.Where(one => one.To == hearer.Address)
                    .Select(one => (Calls.Parse(one.Bytes).Voice!.Value.First.Bits - 1) / 3)
                    .ToHashSet();
                Assert.NotEmpty(missed);
                Assert.Equal((talker.PeerId, missed.Count), (hearer.Calls[^1].Fields.PeerId, hearer.Calls[^1].LostPackets));
                var expected = Calls
                    .Frames(180)
                    .Select(frame => missed.Contains((frame.Bits - 1) / 3) ? VoiceFrame.Missing : frame);
                Assert.Equal(expected, Recorded(hearer.Calls[^1]));
            }
        }

        Assert.All(_peers, peer => Assert.Equal(3, peer.Calls.Count));
    }

    [Fact]
    public void EveryNodePicksTheSameWinnerOfACollision()
    {
        var random = new Random(6);
        HashSet<uint> winners = [];
        _net.Fate = _ => [20 + random.Next(100)];
        for (int round = 1; round <= 12; round++)
        {
            Assert.All(_peers, peer => Assert.Null(peer.Talk(frames: 90)));
            _net.Time.Run(4000);
            uint best = _peers[0].Calls[^3..].MinBy(call => call.Fields.FloorTag)!.Fields.PeerId;
            foreach (var site in _peers.Append(_net.Master))
            {
                Assert.Equal(3 * round, site.Calls.Count);
                var winner = Assert.Single(site.Calls[^3..], call => call.VoiceBursts > 0);
                Assert.Equal((best, 30, CallEnd.Terminator), (winner.Fields.PeerId, winner.VoiceBursts, winner.End!.Value));
            }

            winners.Add(best);
        }

        Assert.Equal(3, winners.Count);
        Assert.Contains(_peers[0].Notices, notice =>
            notice.StartsWith("yielded slot 1 to a call from", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void ABusySlotRefusesAllButAnEmergency()
    {
        _peers[0].Talk(frames: 500);
        _net.Time.Run(1000);
        Assert.Equal("slot 1 is busy with a call from 101", _peers[1].Talk(frames: 18));

        _peers[1].Station.Choice = new Choice(Target: 7, IsEmergency: true);
        Assert.Null(_peers[1].Talk(frames: 90));
        _net.Time.Run(130);
        Assert.Equal(TransmissionEnd.LostFloor, _peers[0].Station.Talker.LastEnd);
        Assert.Contains("yielded slot 1 to an emergency call from 102", _peers[0].Notices);

        _peers[2].Station.Choice = new Choice(Target: 9, IsEmergency: true);
        Assert.Equal("slot 1 is busy with a call from 102", _peers[2].Talk(frames: 18));
        _peers[2].Station.Choice = new Choice(Target: 9, Slot: 2);
        Assert.Null(_peers[2].Talk(frames: 18));
    }

    [Fact]
    public void HangTimeKeepsTheSlotForAnAnswer()
    {
        _peers[2].Station.Choice = new Choice(Target: 7);
        _peers[0].Talk(frames: 18);
        _net.Time.Run(1000);
        Assert.Equal("slot 1 is in hang time for group 9", _peers[2].Talk(frames: 18));
        Assert.Null(_peers[1].Talk(frames: 18));
        _net.Time.Run(540 + 5000);
        Assert.NotNull(_peers[2].Talk(frames: 18));
        _net.Time.Run(10);
        Assert.Null(_peers[2].Talk(frames: 18));
    }

    [Fact]
    public void APrivateCallReachesOnlyItsRadioWhichMayAnswer()
    {
        _peers[0].Station.Choice = new Choice(Target: 102, IsPrivate: true);
        _peers[0].Talk(frames: 18);
        _net.Time.Run(1000);
        Assert.Equal(Calls.Frames(18), Recorded(_peers[1].Calls[0]));
        Assert.Null(Assert.Single(_peers[2].Calls).FramesPath);

        _peers[1].Station.Choice = _peers[2].Station.Choice = new Choice(Target: 101, IsPrivate: true);
        Assert.Equal("slot 1 is in hang time for a private call", _peers[2].Talk(frames: 18));
        Assert.Null(_peers[1].Talk(frames: 18));
    }

    [Fact]
    public void TheTimeOutEndsACallWithItsSuperframe()
    {
        _peers[0].Talk(frames: 5000);
        _net.Time.Run(60_000);
        Assert.Equal((56 * 6, CallEnd.Terminator), (Assert.Single(_peers[1].Calls).VoiceBursts, _peers[1].Calls[0].End!.Value));
        Assert.Contains("the call was ended by the transmit time-out of 20 s", _peers[0].Notices);
    }

    [Theory]
    [InlineData(200, 1)]
    [InlineData(700, 2)]
    public void AShortStallIsCaughtUpAndALongOneBeginsANewCall(int stallMs, int calls)
    {
        double start = _net.Time.NowMs;
        _peers[0].Talk(frames: 180);
        _net.Time.Run(1000);
        _net.Time.Stall(stallMs);
        _net.Time.Run(6000);
        Assert.Equal(calls, _peers[1].Calls.Count);
        Assert.Equal(Calls.Frames(180), _peers[1].Calls.SelectMany(Recorded).Where(frame => frame != VoiceFrame.Silence));
        Assert.Equal(calls == 1, _net.Sent.Last(datagram => datagram.Opcode.IsCall()).Ms == start + (63 * 60));
    }

    [Fact]
    public void APeerThatRestartsInMidCallHearsTheRest()
    {
        _peers[0].Talk(frames: 360);
        _net.Time.Run(1000);
        _peers[1].Crash();
        _net.Time.Run(2000);
        _peers[1].Start();
        _net.Time.Run(6000);
        var call = Assert.Single(_peers[1].Calls);
        Assert.True(call.IsLateEntry);
        Assert.Equal(Calls.Frames(360)[144..], Recorded(call));
    }

    [Fact]
    public void ATalkerThatCrashesFreesTheSlotAndMayTalkAgain()
    {
        _peers[0].Talk(frames: 360);
        _net.Time.Run(1000);
        _peers[0].Crash();
        _peers[0].Start();
        _net.Time.Run(100);
        Assert.Null(_peers[0].Talk(frames: 18));
        _net.Time.Run(1000);
        Assert.Equal([CallEnd.Silence, CallEnd.Terminator], _peers[1].Calls.Select(call => call.End!.Value));
    }

    [Fact]
    public void AFolderThatCannotBeWrittenCostsOnlyTheRecording()
    {
        File.WriteAllText(_scratch["2002"], "in the way");
        _peers[0].Talk(frames: 180);
        _net.Time.Run(5000);
        Assert.Null(Assert.Single(_peers[1].Calls).FramesPath);
        Assert.Single(_peers[1].Notices, notice => notice.StartsWith("a call could not be recorded", StringComparison.Ordinal));
    }

    private static List<VoiceFrame> Recorded(CallRecord call) => AmbFile.Load(call.FramesPath ?? "");
}
