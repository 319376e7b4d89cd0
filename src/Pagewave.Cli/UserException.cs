using System.CommandLine;

namespace Pagewave.Cli;

/// <summary>A failure that the user can mend. Its message is all that is shown.</summary>
internal sealed class UserException : Exception
{
    public UserException(string message)
        : base(message) { }

    /// <summary>A mistake on the command line.</summary>
    public UserException(string message, Command command)
        : base($"{message}; see '{WordsOf(command)} --help'") => IsMisuse = true;

    public bool IsMisuse { get; }

    /// <summary>Runs something that opens or reads a file, and names the file in whatever goes wrong.</summary>
    public static T About<T>(string path, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or InvalidDataException
                        or ArgumentException { ParamName: "path" }
            )
        {
            throw new UserException(
                $"{NameOf(path)}: "
                    + error switch
                    {
                        FileNotFoundException or ArgumentException => "there is no such file; check the name",
                        DirectoryNotFoundException => "there is no such folder; check the path",
                        UnauthorizedAccessException => Directory.Exists(path)
                            ? "it is a folder; name a file"
                            : "permission denied",
                        _ => error.Message,
                    }
            );
        }
    }

    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    private static string WordsOf(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? $"{WordsOf(parent)} {command.Name}" : "pagewave";
}
