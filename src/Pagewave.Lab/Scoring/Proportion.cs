using MathNet.Numerics.Distributions;

namespace Pagewave.Lab.Scoring;

/// <summary>A measured rate and its 95 % confidence interval.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    public double HalfWidth => (High - Low) / 2;
}

/// <summary>
/// A rate measured in independent groups, within which errors may come in bursts. The interval is Wilson's, on a number of
/// trials that is reduced to fit the scatter between the groups (Korn and Graubard's effective sample size).
/// </summary>
internal sealed class Proportion
{
    private const double Quantile = 0.975;
    private const double NormalQuantile = 1.959964;

    /// <summary>With more groups Student's t is within 0.3 % of the normal law.</summary>
    private const int ManyGroups = 500;

    private int _groups;
    private double _errorSquares;
    private double _products;
    private double _totalSquares;

    public Share Sum { get; private set; }

    /// <summary>NaN until something has been counted.</summary>
    public Estimate Estimate
    {
        get
        {
            double rate = Sum.Errors / Sum.Total;
            double spread = NormalQuantile * NormalQuantile / EffectiveTotal(rate);
            double centre = (rate + (spread / 2)) / (1 + spread);
            double half = Math.Sqrt((spread * rate * (1 - rate)) + (spread * spread / 4)) / (1 + spread);
            return new Estimate(rate, rate == 0 ? 0 : centre - half, rate == 1 ? 1 : centre + half);
        }
    }

    public void Add(Share group)
    {
        _groups += group.Total > 0 ? 1 : 0;
        Sum = new Share(Sum.Errors + group.Errors, Sum.Total + group.Total);
        _errorSquares += group.Errors * group.Errors;
        _products += group.Errors * group.Total;
        _totalSquares += group.Total * group.Total;
    }

    private double EffectiveTotal(double rate)
    {
        double scatter = _errorSquares - (2 * rate * _products) + (rate * rate * _totalSquares);
        if (_groups < 2 || rate is 0 or 1 || scatter <= 0)
        {
            return Sum.Total;
        }

        double variance = scatter * _groups / (_groups - 1) / (Sum.Total * Sum.Total);
        double widening = _groups > ManyGroups ? 1 : StudentT.InvCDF(0, 1, _groups - 1, Quantile) / NormalQuantile;
        return Math.Min(rate * (1 - rate) / (variance * widening * widening), Sum.Total);
    }
}
