using Pagewave.Protocols.Air;

namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>How much later than a grid the symbols really lie, at its middle, in samples.</summary>
internal readonly record struct TimingError(double Samples, double Variance)
{
    public static readonly TimingError Unknown = new(0, 1e12);
}

/// <summary>
/// A Kalman filter for the transmitter's symbol clock: where the next block begins, and how fast the clock runs.
/// </summary>
internal readonly record struct SymbolClock
{
    /// <summary>The spread of clock errors that is expected before any has been measured.</summary>
    private const double FirstStretchSpread = 400e-6;

    // Per root second. Timing wanders as simulcast transmitters trade places; clocks drift far less.
    private const double WanderSeconds = 12e-6;
    private const double StretchWander = 3e-6;

    private double RateHz { get; init; }

    private double PositionVariance { get; init; }

    private double Covariance { get; init; }

    /// <summary>The sign of the last error, if it was far more than expected.</summary>
    private int LastSurprise { get; init; }

    public double Position { get; private init; }

    /// <summary>The share by which symbols are longer than they should be.</summary>
    public double Stretch { get; private init; }

    public double StretchVariance { get; private init; }

    /// <summary>A clock at whose start the timing is known only as well as a search finds it.</summary>
    public static SymbolClock Start(double position, double spreadSamples, double rateHz) =>
        new()
        {
            RateHz = rateHz,
            Position = position,
            PositionVariance = spreadSamples * spreadSamples,
            StretchVariance = FirstStretchSpread * FirstStretchSpread,
        };

    public SymbolGrid Grid(BlockShape shape) => new(Position, RateHz * (1 + Stretch) / shape.Baud, shape.Symbols);

    /// <summary>The same clock, so many seconds of the transmitter's time later or earlier.</summary>
    public SymbolClock After(double seconds)
    {
        double samples = seconds * RateHz,
            wander = WanderSeconds * RateHz;
        return this with
        {
            Position = Position + (samples * (1 + Stretch)),
            PositionVariance =
                PositionVariance
                + (samples * ((2 * Covariance) + (samples * StretchVariance)))
                + (wander * wander * Math.Max(seconds, 0)),
            Covariance = Covariance + (samples * StretchVariance),
            StretchVariance = StretchVariance + (StretchWander * StretchWander * Math.Max(seconds, 0)),
        };
    }

    /// <summary>The clock after a measurement on a grid that it gave.</summary>
    public SymbolClock Corrected(SymbolGrid grid, TimingError error)
    {
        double lever = ((grid.Start + grid.End) / 2) - Position;
        double expected = PositionVariance + (lever * ((2 * Covariance) + (lever * StretchVariance))) + error.Variance;
        int surprise = error.Samples * error.Samples > 12 * expected ? Math.Sign(error.Samples) : 0;
        var clock = this with { LastSurprise = surprise };
        if (surprise != 0)
        {
            // Once, samples were dropped or another transmitter took over. Twice the same way, the clock is far worse than usual.
            double jump = error.Samples * error.Samples,
                length = grid.End - grid.Start;
            clock = clock with
            {
                PositionVariance = PositionVariance + (jump / 4),
                StretchVariance = StretchVariance + (surprise == LastSurprise ? jump / (4 * length * length) : 0),
            };
        }

        return clock.Updated(lever, error);
    }

    /// <summary>A new clock whose rate is known from an earlier burst.</summary>
    public SymbolClock WithStretch(double stretch, double variance) =>
        this with
        {
            Stretch = stretch,
            StretchVariance = variance,
        };

    private SymbolClock Updated(double lever, TimingError measured)
    {
        double toPosition = PositionVariance + (lever * Covariance),
            toStretch = Covariance + (lever * StretchVariance);
        double total = toPosition + (lever * toStretch) + measured.Variance,
            error = measured.Samples;
        return !double.IsFinite(error / total)
            ? this
            : this with
            {
                Position = Position + (toPosition * error / total),
                Stretch = Math.Clamp(Stretch + (toStretch * error / total), -0.02, 0.02),
                PositionVariance = PositionVariance - (toPosition * toPosition / total),
                Covariance = Covariance - (toPosition * toStretch / total),
                StretchVariance = StretchVariance - (toStretch * toStretch / total),
            };
    }
}
