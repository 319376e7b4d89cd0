using Pagewave.Ipsc.Chip;

namespace Pagewave.Tests.Ipsc.Rigs;

/// <summary>A vocoder and a simulated chip in made-up time, on a serial line whose round trip outlasts a frame.</summary>
internal sealed class ChipRig : IChipWriter
{
    private readonly Timeline _timeline;

    public ChipRig(Timeline timeline, SimulatedChip? chip = null, ChipSetup setup = ChipSetup.Reset)
    {
        (_timeline, Chip) = (timeline, chip ?? new SimulatedChip(bootsWithParity: true));
        Vocoder = new Vocoder(this, setup, timeline.Clock);
        Wake = timeline.Driver(Vocoder.Advance);
    }

    public SimulatedChip Chip { get; }

    public Vocoder Vocoder { get; }

    public Action Wake { get; set; }

    public double RoundTripMs { get; set; } = 25;

    public bool IsUnplugged { get; set; }

    /// <summary>What the line makes of each reply.</summary>
    public Func<byte[], byte[]> Line { get; set; } = reply => reply;

    public List<(double Ms, byte[] Bytes)> Written { get; } = [];

    public bool IsFramed => false;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Written.Add((_timeline.NowMs, [.. bytes]));
        foreach (byte[] reply in IsUnplugged ? [] : Chip.Receive(bytes))
        {
            _timeline.After(RoundTripMs, () => Deliver(Line(reply)));
        }
    }

    public void Deliver(byte[] bytes)
    {
        Array.ForEach([.. bytes.Chunk(61)], piece => Vocoder.Receive(piece));
        Wake();
    }
}
