namespace Pagewave.Hosting;

internal static class Spelling
{
    /// <summary>Whether one word may be a slip of the keyboard for the other.</summary>
    public static bool IsNear(string typed, string known) =>
        EditDistance(typed.ToLowerInvariant(), known) <= (known.Length < 4 ? 1 : 2);

    private static int EditDistance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                int replaced = diagonal + (letter == second[i - 1] ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(replaced, Math.Min(row[i], row[i - 1]) + 1);
            }
        }

        return row[^1];
    }
}
