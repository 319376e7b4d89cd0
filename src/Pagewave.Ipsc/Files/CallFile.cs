using Pagewave.Ipsc.Calls;

namespace Pagewave.Ipsc.Files;

/// <summary>
/// One call's recording. It is made when the first voice comes, and replaces no file. A failing disk costs the recording and a
/// message, and the terminal carries on.
/// </summary>
internal sealed class CallFile(string folder, Call call, string extension, Action<Stream> begin, Action<string> notify)
{
    private FileStream? _stream;
    private bool _isOver;

    public string? Path { get; private set; }

    /// <summary>Makes the folder and tries it, so that a mistake shows at the start and not with the first call.</summary>
    public static string PrepareFolder(string folder)
    {
        string full = File.Exists(folder)
            ? throw new IOException("it is a file; name a folder")
            : Directory.CreateDirectory(folder).FullName;
        try
        {
            File.Create(System.IO.Path.Combine(full, System.IO.Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return full;
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException("permission to write there is denied");
        }
    }

    public void Write<T>(T content, Action<T, Stream> write)
        where T : allows ref struct
    {
        try
        {
            if (!_isOver)
            {
                write(content, _stream ?? Create());
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            notify($"a call could not be recorded in {folder}: {error.Message}");
            _isOver = true;
        }
    }

    public void Close(Action<Stream>? end = null)
    {
        try
        {
            using var stream = _stream;
            if (stream is not null)
            {
                end?.Invoke(stream);
            }
        }
        catch (IOException error)
        {
            notify($"{Path} could not be finished: {error.Message}");
        }

        (_stream, _isOver) = (null, true);
    }

    private FileStream Create()
    {
        var fields = call.Fields;
        string stem = System.IO.Path.Combine(
            Directory.CreateDirectory(folder).FullName,
            $"{call.Time:yyyyMMdd'T'HHmmss'Z'}_slot{fields.Slot}_{fields.Source}_to_{fields.Target}"
        );
        string path = stem + extension;
        for (int number = 2; File.Exists(path); number++)
        {
            path = $"{stem}_{number}{extension}";
        }

        (_stream, Path) = (new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read), path);
        begin(_stream);
        return _stream;
    }
}
