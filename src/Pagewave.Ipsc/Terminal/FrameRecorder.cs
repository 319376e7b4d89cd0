using Pagewave.Ipsc.Calls;
using Pagewave.Ipsc.Files;
using Pagewave.Ipsc.Voice;

namespace Pagewave.Ipsc.Terminal;

/// <summary>Keeps the raw frames of calls, a file for each. It needs no vocoder, so both slots can be recorded at once.</summary>
internal sealed class FrameRecorder(string folder, Action<string> notify)
{
    private readonly Dictionary<Call, (BurstSorter Sorter, CallFile File)> _recordings = [];

    public void Add(Call call, Arrival arrival, bool isWanted)
    {
        if (isWanted && !_recordings.ContainsKey(call))
        {
            var file = new CallFile(folder, call, AmbFile.Extension, stream => stream.Write(AmbFile.Signature), notify);
            _recordings[call] = (new BurstSorter(), file);
        }

        if (_recordings.TryGetValue(call, out var recording))
        {
            recording.Sorter.Add(arrival);
            Write(recording.Sorter, recording.File);
        }
    }

    /// <summary>Returns the file's path, if there is one.</summary>
    public string? Finish(Call call)
    {
        if (!_recordings.Remove(call, out var recording))
        {
            return null;
        }

        recording.Sorter.Close();
        Write(recording.Sorter, recording.File);
        recording.File.Close();
        return recording.File.Path;
    }

    private static void Write(BurstSorter sorter, CallFile file)
    {
        while (sorter.TryTake(default, out var frame))
        {
            file.Write(frame, AmbFile.Write);
        }
    }
}
