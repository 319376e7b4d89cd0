using System.Runtime.InteropServices;

namespace Pagewave.Lab.Bert;

/// <summary>A two-level signal, kept as the times of its recent edges.</summary>
internal sealed class LogicTrace(bool startsHigh)
{
    private readonly List<double> _edgesS = [];
    private bool _startsHigh = startsHigh;

    public ReadOnlySpan<double> EdgesS => CollectionsMarshal.AsSpan(_edgesS);

    public bool EndsHigh => LevelAfter(_edgesS.Count);

    public void Toggle(double timeS) => _edgesS.Add(timeS);

    public bool LevelAt(double timeS) => LevelAfter(EdgesUpTo(timeS));

    /// <summary>How many of <see cref="EdgesS"/> lie at or before a time.</summary>
    public int EdgesUpTo(double timeS)
    {
        var edges = EdgesS;
        int low = 0;
        for (int high = edges.Length; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = edges[middle] <= timeS ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public int EdgesBetween(double fromS, double toS) => EdgesUpTo(toS) - EdgesUpTo(fromS);

    /// <summary>The share of an interval for which the signal is high.</summary>
    public double HighShare(double fromS, double toS)
    {
        double highS = 0;
        double atS = fromS;
        for (int edge = EdgesUpTo(fromS); atS < toS; edge++)
        {
            double nextS = edge < _edgesS.Count ? Math.Min(_edgesS[edge], toS) : toS;
            highS += LevelAfter(edge) ? nextS - atS : 0;
            atS = nextS;
        }

        return highS / (toS - fromS);
    }

    public void ForgetBefore(double timeS)
    {
        // Moving the list is put off until it frees half.
        if (EdgesUpTo(timeS) is var count && count > _edgesS.Count / 2)
        {
            _startsHigh = LevelAfter(count);
            _edgesS.RemoveRange(0, count);
        }
    }

    private bool LevelAfter(int edges) => _startsHigh ^ (edges % 2 == 1);
}
