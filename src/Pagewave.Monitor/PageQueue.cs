using Pagewave.Monitor.Storage;

namespace Pagewave.Monitor;

/// <summary>
/// Stands between the receivers and the disk, so that decoding waits neither for a slow disk nor for a full one. Whatever
/// has gathered during one commit goes into the next.
/// </summary>
internal sealed class PageQueue(Recorder recorder, TimeProvider clock, int mostPages = PageQueue.MostPages)
{
    public const int MostPages = 50_000;

    private const int BatchPages = 500;

    private static readonly TimeSpan RetryTime = TimeSpan.FromSeconds(1);

    private readonly Queue<Sighting> _waiting = [];
    private readonly Lock _lock = new();
    private readonly Pulse _added = new();
    private readonly Pulse _taken = new();
    private List<Sighting> _batch = [];

    public int Waiting
    {
        get
        {
            lock (_lock)
            {
                return _waiting.Count + _batch.Count;
            }
        }
    }

    /// <summary>Pages that made way for newer ones while the store could not be written.</summary>
    public long Lost { get; private set; }

    /// <summary>While the disk is full, a file goes on as far as memory allows.</summary>
    private bool IsCrowded => Waiting > (recorder.Problem is null ? 4 * BatchPages : mostPages / 2);

    public void Add(Sighting sighting)
    {
        lock (_lock)
        {
            _waiting.Enqueue(sighting);
            if (_waiting.Count + _batch.Count > mostPages)
            {
                _waiting.Dequeue();
                Lost++;
            }
        }

        _added.Fire();
    }

    /// <summary>Holds back a file, which can wait and should lose nothing.</summary>
    public void WaitForRoom(CancellationToken stop)
    {
        for (var taken = _taken.Next; IsCrowded && !stop.IsCancellationRequested; taken = _taken.Next)
        {
            Pulse.WaitAsync(taken, RetryTime, clock, stop).GetAwaiter().GetResult();
        }
    }

    /// <summary>Commits until stopped, and then once more.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var added = _added.Next;
            if (TryCommitAll())
            {
                await Pulse.WaitAsync(added, Timeout.InfiniteTimeSpan, clock, stop);
            }
            else
            {
                await Pulse.PauseAsync(RetryTime, clock, stop);
            }
        }

        TryCommitAll();
    }

    public bool TryCommitAll()
    {
        while (NextBatch() is [_, ..] batch)
        {
            try
            {
                recorder.Commit(batch);
            }
            catch (StoreException)
            {
                return false;
            }

            lock (_lock)
            {
                _batch = [];
            }

            _taken.Fire();
        }

        return true;
    }

    private List<Sighting> NextBatch()
    {
        lock (_lock)
        {
            while (_batch.Count < BatchPages && _waiting.TryDequeue(out var next))
            {
                _batch.Add(next);
            }

            return _batch;
        }
    }
}
