namespace Pagewave.Lab.Sweeps;

/// <summary>Where a curve passes a success rate, and where its confidence band does. Null is outside the sweep.</summary>
internal readonly record struct Crossing(double? Value, double? Low, double? High);

/// <summary>One decoder's page success against a swept value.</summary>
internal sealed class SuccessCurve(IEnumerable<(double Value, PageResult Result)> points)
{
    private readonly (double Value, PageResult Result)[] _points = FromBestToWorst([.. points.OrderBy(point => point.Value)]);

    /// <summary>
    /// The worst value at which success still reaches a share. Between two points the curve is taken as straight in log odds,
    /// which suits both the cliff of noise and the slope of fading.
    /// </summary>
    public Crossing At(double share)
    {
        var (one, other) = (Cross(share, result => result.Success.Low), Cross(share, result => result.Success.High));
        bool risesWithValue = _points.Length > 1 && _points[0].Value > _points[^1].Value;
        return new Crossing(
            Cross(share, result => result.Success.Value),
            risesWithValue ? other : one,
            risesWithValue ? one : other
        );
    }

    private static (double Value, PageResult Result)[] FromBestToWorst((double Value, PageResult Result)[] rising) =>
        rising.Length > 1 && rising[^1].Result.Success.Value > rising[0].Result.Success.Value ? [.. rising.Reverse()] : rising;

    /// <summary>Half a page stands in for none, to keep the ends finite.</summary>
    private static double LogOdds(double share, int pages)
    {
        share = Math.Clamp(share, 0.5 / (pages + 1), 1 - (0.5 / (pages + 1)));
        return Math.Log(share / (1 - share));
    }

    private double? Cross(double share, Func<PageResult, double> successOf)
    {
        int below = Array.FindLastIndex(_points, point => successOf(point.Result) >= share) + 1;
        if (below == 0 || below == _points.Length)
        {
            return null;
        }

        var (good, bad) = (_points[below - 1], _points[below]);
        double top = LogOdds(successOf(good.Result), good.Result.Sent);
        double bottom = LogOdds(successOf(bad.Result), bad.Result.Sent);
        double part = top > bottom ? (top - Math.Log(share / (1 - share))) / (top - bottom) : 0;
        return double.Lerp(good.Value, bad.Value, Math.Clamp(part, 0, 1));
    }
}
