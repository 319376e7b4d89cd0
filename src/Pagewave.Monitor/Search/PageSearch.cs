using System.Runtime.InteropServices;
using Pagewave.Hosting;
using Pagewave.Monitor.Storage;

namespace Pagewave.Monitor.Search;

/// <summary>What a search found. The pages are read a few at a time as they are asked for, so many cost little memory.</summary>
/// <param name="Pages">Newest first.</param>
/// <param name="Next">Where to go on, if there are more.</param>
internal sealed record SearchResult(IEnumerable<StoredPage> Pages, Position? Next);

internal static class PageSearch
{
    /// <summary>How many pages to hold at once.</summary>
    public const int BatchPages = 100;

    private const int ExportStep = 10_000;

    public static SearchResult Find(this PageStore store, PageQuery query, int limit, CancellationToken stop = default)
    {
        var found = store.Read(sql =>
            query is { Words: [], Addresses: null, Channel: null }
                ? Latest(sql, query, limit + 1)
                : Matching(sql, query, limit + 1, stop)
        );
        var batches = found.Take(limit).Select(position => position.Id).Chunk(BatchPages);
        return new SearchResult(
            batches.SelectMany(ids => store.Read(sql => PageRows.Load(sql, ids))),
            found.Count > limit ? found[limit - 1] : null
        );
    }

    /// <summary>Every match, newest first. A slow reader holds no snapshot open.</summary>
    public static IEnumerable<StoredPage> FindAll(this PageStore store, PageQuery query, CancellationToken stop = default)
    {
        for (Position? next = query.Before; next is { } before;)
        {
            (var pages, next) = store.Find(query with { Before = before }, ExportStep, stop);
            foreach (var page in pages)
            {
                yield return page;
            }
        }
    }

    private static List<Position> Latest(Sql sql, PageQuery query, int count) =>
        sql.Query(
            "SELECT time_ms, id FROM pages WHERE time_ms BETWEEN ?1 AND ?2 AND (time_ms < ?2 OR id < ?3) "
                + "ORDER BY time_ms DESC, id DESC LIMIT ?4",
            row => new Position(row.GetInt64(0), row.GetInt64(1)),
            [query.SinceMs, query.Before.TimeMs, query.Before.Id, count]
        );

    private static List<Position> Matching(Sql sql, PageQuery query, int count, CancellationToken stop)
    {
        var search = new BlockSearch(sql, query);
        var found = new List<Position>();
        foreach (var block in query.Addresses is [] ? [] : SearchIndex.Blocks(sql))
        {
            stop.ThrowIfCancellationRequested();
            bool isOutranked = found.Count == count && new Position(block.LastMs, block.LastPage).IsBefore(found[^1]);
            if (isOutranked || block.LastMs < query.SinceMs)
            {
                break;
            }

            if (new Position(block.FirstMs, block.FirstPage).IsBefore(query.Before))
            {
                found.AddRange(search.NewestIn(block).Take(count));
                found.Sort((first, second) => second.CompareTo(first));
                CollectionsMarshal.SetCount(found, Math.Min(found.Count, count));
            }
        }

        return found;
    }
}
