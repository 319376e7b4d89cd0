namespace Pagewave.Protocols.Air;

internal static class PageRuns
{
    /// <summary>Cuts pages into runs of neighbours that have the same key, so that their order is kept.</summary>
    public static List<List<Page>> Split(IEnumerable<Page> pages, Func<Page, object> key)
    {
        var runs = new List<List<Page>>();
        foreach (var page in pages)
        {
            if (runs.Count == 0 || !key(runs[^1][0]).Equals(key(page)))
            {
                runs.Add([]);
            }

            runs[^1].Add(page);
        }

        return runs;
    }
}
