namespace Pagewave.Radio.Reception.Audio;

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
    private const double TypicalRunSeconds = 1e-3;
    private const double LongestLagSeconds = 1.2e-3;
    private const double HighestCornerHz = 400;

    /// <summary>
    /// How much earlier the symbol edges lie once the lag is undone: the delay of a lagged square wave's zero
    /// crossings.
    /// </summary>
    public double AdvanceSamples(double rateHz) =>
        LagSamples > 0 ? LagSamples * Math.Log(2 / (1 + Math.Exp(-TypicalRunSeconds * rateHz / LagSamples))) : 0;

    public AudioFilterModel Limited(double rateHz) =>
        new(
            Math.Clamp(LagSamples, 0, LongestLagSeconds * rateHz),
            Math.Clamp(Droop, 0, Math.Tau * HighestCornerHz / rateHz),
            Droop > 0 ? Drift : 0
        );
}
