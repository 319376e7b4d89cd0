namespace Pagewave.Ipsc.Voice;

/// <summary>A peak meter that falls by 40 dB a second.</summary>
internal sealed class Level(Clock clock)
{
    public const double FloorDb = -60;

    private const double FallDbPerSecond = 40;

    private double _peakDb = FloorDb;
    private TimeSpan _peakAt;

    /// <summary>Relative to full scale.</summary>
    public double Db => Math.Max(_peakDb - (FallDbPerSecond * (clock.Now - _peakAt).TotalSeconds), FloorDb);

    public void Add(ReadOnlySpan<float> samples)
    {
        float peak = 0;
        foreach (float sample in samples)
        {
            peak = Math.Max(peak, Math.Abs(sample));
        }

        (_peakDb, _peakAt) = (Math.Clamp(20 * Math.Log10(peak), Math.Min(Db, 0), 0), clock.Now);
    }
}
