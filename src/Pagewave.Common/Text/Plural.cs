namespace Pagewave.Common.Text;

internal static class Plural
{
    /// <summary>Such as "1 page" and "2 pages".</summary>
    public static string Of(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
