namespace Pagewave.Lab.Equipment;

/// <summary>McCulley's step from a generator's level to Eb/N0.</summary>
/// <param name="CableLossDb">From the generator to the receiver, splitters included.</param>
/// <param name="NoisePowerDbm">The receiver's own noise, referred to its input.</param>
/// <param name="NoiseBandwidthHz">The bandwidth that holds that noise.</param>
internal sealed record LinkBudget(double CableLossDb, double NoisePowerDbm, double NoiseBandwidthHz)
{
    public double NoiseDbmPerHz => NoisePowerDbm - (10 * Math.Log10(NoiseBandwidthHz));

    public double ReceivedDbm(double generatorDbm) => generatorDbm - CableLossDb;

    public double EbN0Db(double generatorDbm, int bitsPerSecond) =>
        ReceivedDbm(generatorDbm) - (10 * Math.Log10(bitsPerSecond)) - NoiseDbmPerHz;
}
