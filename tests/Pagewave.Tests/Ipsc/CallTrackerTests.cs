using Pagewave.Ipsc.Calls;
using Pagewave.Ipsc.Packets;
using Pagewave.Tests.Ipsc.Rigs;
using static Pagewave.Tests.Ipsc.Rigs.Calls;

namespace Pagewave.Tests.Ipsc;

public sealed class CallTrackerTests : ICallObserver
{
    private readonly Timeline _time = new();
    private readonly List<CallRecord> _calls = [];
    private readonly List<(Call Call, Arrival Arrival, bool HasFloor)> _packets = [];
    private readonly CallTracker _tracker;
    private readonly Action _wake;

    public CallTrackerTests()
    {
        _tracker = new CallTracker(_time.Clock, this);
        _wake = _time.Driver(_tracker.Advance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public void ACallBeginsWithAnyNumberOfHeaders(int headers)
    {
        var call = Single(Packets(Group(), bursts: 12, headers));
        Assert.Equal((Ms(60 * (headers + 12)), 0, headers == 0), (call.Duration, call.LostPackets, call.IsLateEntry));
        Assert.Equal((CallEnd.Terminator, null), (call.End, call.RssiDbm));
    }

    [Fact]
    public void LostPacketsAreCountedAndLateOrRepeatedOnesAreNot()
    {
        var packets = Packets(Group(), bursts: 12);
        int[] order = [1, 0, 2, 3, 3, 6, 4, 7, 8, 11, 12, 15, 14, 13, 15, 12];
        var call = Single(order.Select(index => packets[index]));
        Assert.Equal((13, 3, 18.75, Ms(900)), (call.Packets, call.LostPackets, call.LossPercent, call.Duration));
    }

    [Fact]
    public void ACallWithoutATerminatorEndsAfterASilence()
    {
        Plan(Packets(Group(), bursts: 12)[..^1]);
        _time.Run((14 * 60) + 1499);
        Assert.Empty(_calls);
        _time.Run(1);
        Assert.Equal((CallEnd.Silence, Ms(14 * 60)), (Assert.Single(_calls).End, _calls[0].Duration));
    }

    [Fact]
    public void ATerminatorMisreadAsAPrivacyHeaderEndsTheCall()
    {
        var packets = Packets(Group(), bursts: 6);
        packets[^1][30] = 0;
        Assert.Equal(CallEnd.Terminator, Single(packets).End);
    }

    [Fact]
    public void TheLastBitAloneEndsNothing()
    {
        var packets = Packets(Group(), bursts: 12);
        (packets[7][17], packets[7][19]) = (0x40, 0x5E);
        Assert.Equal(12, Single(packets).VoiceBursts);
    }

    [Theory]
    [InlineData(1234, 5678)]
    [InlineData(65530, 0)]
    public void AFreshHeaderWithRestartedCountersGoesOnWithTheCall(int sequence, uint timestamp)
    {
        var call = Single([
            .. Packets(Group(), bursts: 6)[..^1],
            .. Packets(Group(), bursts: 6, headers: 1, sequence, timestamp),
        ]);
        Assert.Equal((12, 0, Ms(16 * 60)), (call.VoiceBursts, call.LostPackets, call.Duration));
    }

    [Fact]
    public void TransmissionsThatShareNumberAndTagAreToldApartByTheTerminator()
    {
        Run([
            .. Packets(Group(), 6, 3, 100, 48_000),
            .. Packets(Group(), 12, 3, 110, 52_800),
            .. Packets(Group(), 18, 0, 9000, 7),
        ]);
        Assert.Equal([6, 12, 18], _calls.Select(call => call.VoiceBursts));
    }

    [Fact]
    public void AnotherRadioFollowsOnTheSameClockAfterALostTerminator()
    {
        Run([.. Packets(Group(), 6, 3, 100, 48_000)[..^1], .. Packets(Group(source: 102, tag: 7), 6, 3, 109, 52_320)]);
        Assert.Equal(
            [(101, CallEnd.Silence), (102, CallEnd.Terminator)],
            _calls.Select(call => (call.Fields.Source, call.End!.Value))
        );
    }

    [Fact]
    public void AStragglerFromTheLastCallDoesNotDisturbTheNext()
    {
        var (first, second) = (Packets(Group(), 6), Packets(Group(tag: 7), 6, sequence: 40, timestamp: 1));
        Run([.. first[..8], first[9], .. second[..6], first[8], .. second[6..]]);
        Assert.Equal([5, 6], _calls.Select(call => call.VoiceBursts));
    }

    [Fact]
    public void FillersAfterTheTerminatorAreNoCall()
    {
        var packets = Packets(Group(), bursts: 6);
        var fillers = Packets(Group(), bursts: 0, headers: 12)[10..12];
        fillers.ForEach(filler => filler[30] = (byte)BurstType.Filler);
        Assert.Equal(10, Single([.. packets, .. fillers]).Packets);
    }

    [Fact]
    public void VoiceUnderADataOpcodeOrWithPrivacyIsNotPlayed()
    {
        var packets = Packets(Group(), bursts: 6);
        packets[4][0] = (byte)Opcode.GroupData;
        packets[5][17] |= 0x80;
        Assert.True(Single(packets).Fields.HasPrivacy);
        Assert.Equal([3, 6, 7, 8], _packets.Where(seen => seen.Arrival.Voice is not null).Select(seen => seen.Arrival.Position));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(9)]
    public void ATalkerAliasOverThePartiesChangesNothing(int joinedAt)
    {
        var packets = Packets(Group(), bursts: 24);
        foreach (int index in Enumerable.Range(9, 6).Concat(Enumerable.Range(21, 6)))
        {
            packets[index][5] = (byte)(index / 6);
            "N0CALL"u8.CopyTo(packets[index].AsSpan(6));
        }

        // Burst E then holds an alias in place of the call's link control.
        packets[13][56] = packets[25][56] = 4;
        var call = Single(packets[joinedAt..]);
        Assert.Equal((101, 9, 0), (call.Fields.Source, call.Fields.Target, call.LostPackets));
    }

    [Fact]
    public void TimestampsInMillisecondsAreFollowed()
    {
        var packets = Packets(Group(), bursts: 24);
        packets.Index().ToList().ForEach(packet => SetCounters(packet.Item, packet.Index, 60 * packet.Index));
        var call = Single([.. packets[..5], .. packets[12..]]);
        Assert.Equal((7, Ms(27 * 60)), (call.LostPackets, call.Duration));
    }

    [Theory]
    [InlineData(500, 10)]
    [InlineData(3, 250)]
    public void ACallThatABridgeDeliversTwiceIsLoggedOnce(uint tag, int lagMs)
    {
        Plan(Packets(Group(peerId: 2002, tag: tag), bursts: 12, sequence: 5), lagMs);
        Assert.Equal((2001u, CallEnd.Terminator), (Single(Packets(Group(), bursts: 12)).Fields.PeerId, _calls[0].End!.Value));
    }

    [Fact]
    public void TheSecondDeliveryTakesOverWhenTheFirstBreaksOff()
    {
        Plan(Packets(Group(peerId: 2002), bursts: 120), 10);
        Run(Packets(Group(), bursts: 120)[..12]);
        Assert.Equal(
            [(2001u, CallEnd.Silence), (2002u, CallEnd.Terminator)],
            _calls.Select(call => (call.Fields.PeerId, call.End!.Value))
        );
    }

    [Fact]
    public void TheSlotsAreIndependent()
    {
        Plan(Packets(Group(source: 102, slot: 2), bursts: 6), 30);
        Run(Packets(Group(), bursts: 12));
        Assert.Equal(
            [(2, CallEnd.Terminator), (1, CallEnd.Terminator)],
            _calls.Select(call => (call.Fields.Slot, call.End!.Value))
        );
    }

    [Theory]
    [InlineData("voice 500", "voice 499", 50, 102)]
    [InlineData("voice 499", "voice 500", 50, 101)]
    [InlineData("voice 500", "voice 500", 50, 101)]
    [InlineData("voice 1", "emergency 500", 910, 102)]
    [InlineData("emergency 500", "voice 1", 50, 101)]
    [InlineData("data 500", "emergency 1", 910, 101)]
    [InlineData("data 500", "voice 1", 50, 101)]
    [InlineData("voice 1", "data 500", 50, 102)]
    [InlineData("voice 500", "data 1", 910, 101)]
    public void RivalsAreRankedAlikeInEitherOrder(string first, string second, int lagMs, int winner)
    {
        static List<byte[]> Rival(string kindAndTag, int number)
        {
            var fields = Group(2000 + (uint)number, 100 + number, tag: uint.Parse(kindAndTag.Split(' ')[1], null));
            return kindAndTag[0] == 'd'
                ? Data(fields, 33)
                : Packets(fields with { Priority = (byte)(kindAndTag[0] == 'e' ? 3 : 2) }, 30);
        }

        Plan(Rival(first, 1));
        Plan(Rival(second, 2), lagMs);
        _time.Run(1500);
        var contested = _packets.Where(seen => seen.Arrival.At >= Ms(lagMs) && seen.HasFloor);
        Assert.Equal([winner], contested.Select(seen => seen.Call.Fields.Source).Distinct());
    }

    [Fact]
    public void ACallThatHasGoneQuietBlocksNobody()
    {
        Plan(Packets(Group(peerId: 2002, source: 102, tag: 900), bursts: 12), 900);
        Run(Packets(Group(), bursts: 6)[..^1]);
        Assert.All(_packets, seen => Assert.True(seen.HasFloor));
    }

    void ICallObserver.OnPacket(Call call, Arrival arrival) => _packets.Add((call, arrival, !call.IsOutranked));

    void ICallObserver.OnEnded(Call call) => _calls.Add(call.ToRecord());

    private void Plan(IEnumerable<byte[]> packets, int lagMs = 0)
    {
        foreach (var (index, packet) in packets.Index())
        {
            _time.After(lagMs + (60 * index), () =>
            {
                _tracker.Receive(Parse(packet));
                _wake();
            });
        }
    }

    private void Run(IEnumerable<byte[]> packets)
    {
        Plan(packets);
        _time.Run(20_000);
    }

    private CallRecord Single(IEnumerable<byte[]> packets)
    {
        Run(packets);
        return Assert.Single(_calls);
    }
}
