namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>
/// The two first-order filters that discriminator audio commonly passes, as what it takes to undo them:
/// <code>
/// frequency[n] = x[n] + Lag * (x[n] - x[n - 1]) + Droop * (sum of x before n) + Drift * n + a constant
/// </code>
/// </summary>
/// <param name="LagSamples">The time constant of de-emphasis.</param>
/// <param name="Droop">The corner of a DC block, in radians a sample.</param>
/// <param name="Drift">Cancels the ramp that the sum makes of an offset added after the DC block.</param>
internal readonly record struct AudioFilterModel(double LagSamples, double Droop, double Drift)
{
    public const double LongestLagSeconds = 1.2e-3;
    public const double HighestCornerHz = 400;

    public AudioFilterModel Limited(double rateHz) => new(
        Math.Clamp(LagSamples, 0, LongestLagSeconds * rateHz), Math.Clamp(Droop, 0, Math.Tau * HighestCornerHz / rateHz), Droop > 0 ? Drift : 0);
}
