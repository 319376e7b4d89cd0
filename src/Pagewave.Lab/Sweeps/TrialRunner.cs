using System.Runtime.ExceptionServices;

namespace Pagewave.Lab.Sweeps;

/// <summary>Runs numbered trials side by side and hands on their results in order, so the threads make no difference.</summary>
internal sealed record TrialRunner
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Looked at between trials, and by trials that may last.</summary>
    public CancellationToken Token { get; init; }

    /// <summary>Told what part of one measurement is done; never by two threads at once.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <param name="count">The most trials.</param>
    /// <param name="trial">Runs one.</param>
    /// <param name="take">Takes the next result, and returns the part of the work that is done; at 1 no more are wanted.</param>
    /// <exception cref="OperationCanceledException">The token was cancelled first.</exception>
    public void Run<T>(int count, Func<int, T> trial, Func<T, double> take)
    {
        var waiting = new Dictionary<int, T>();
        var (started, taken, isOver) = (0, 0, false);
        ExceptionDispatchInfo? failure = null;

        void Work()
        {
            try
            {
                while (!Volatile.Read(ref isOver) && Interlocked.Increment(ref started) - 1 is var index && index < count)
                {
                    Token.ThrowIfCancellationRequested();
                    Deliver(index, trial(index));
                }
            }
            catch (Exception error)
            {
                lock (waiting)
                {
                    failure ??= isOver ? null : ExceptionDispatchInfo.Capture(error);
                    isOver = true;
                }
            }
        }

        void Deliver(int index, T result)
        {
            lock (waiting)
            {
                waiting[index] = result;
                while (!isOver && waiting.Remove(taken, out var next))
                {
                    taken++;
                    double done = take(next);
                    isOver = done >= 1;
                    OnProgress?.Invoke(done);
                }
            }
        }

        Thread[] helpers = [.. Enumerable.Range(1, Math.Max(Math.Min(Threads, count) - 1, 0)).Select(_ => new Thread(Work))];
        Array.ForEach(helpers, helper => helper.Start());
        Work();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();
    }
}
