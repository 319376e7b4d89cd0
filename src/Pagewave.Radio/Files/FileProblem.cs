namespace Pagewave.Radio.Files;

/// <summary>What went wrong with a file, in words for users.</summary>
internal static class FileProblem
{
    public static bool Is(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException { ParamName: "path" };

    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    public static string Describe(string path, Exception error) =>
        $"{NameOf(path)}: "
        + error switch
        {
            FileNotFoundException or ArgumentException => "there is no such file; check the name",
            DirectoryNotFoundException => "there is no such folder; check the path",
            UnauthorizedAccessException => Directory.Exists(path) ? "it is a folder; name a file" : "permission denied",
            _ => error.Message,
        };
}
