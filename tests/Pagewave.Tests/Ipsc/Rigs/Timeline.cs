using Microsoft.Extensions.Time.Testing;
using Pagewave.Ipsc;

namespace Pagewave.Tests.Ipsc.Rigs;

/// <summary>Made-up time, which jumps from one planned event to the next.</summary>
internal sealed class Timeline
{
    private readonly FakeTimeProvider _time = new(new DateTimeOffset(2030, 1, 2, 3, 4, 5, TimeSpan.Zero));
    private readonly PriorityQueue<Action, (TimeSpan At, long Order)> _events = new();
    private long _planned;

    public Timeline() => Clock = new Clock(_time);

    public Clock Clock { get; }

    public double NowMs => Clock.Now.TotalMilliseconds;

    public void After(double milliseconds, Action action) => At(Clock.Now + Calls.Ms(milliseconds), action);

    public void At(TimeSpan time, Action action) => _events.Enqueue(action, (time, _planned++));

    public void Every(double milliseconds, Action action) =>
        After(milliseconds, () =>
        {
            action();
            Every(milliseconds, action);
        });

    /// <summary>
    /// Returns a way to wake something that says when it wants to be woken next. It is woken no more often than that, so a
    /// wrong time shows.
    /// </summary>
    public Action Driver(Func<TimeSpan> advance)
    {
        long latest = 0;
        void Wake()
        {
            long ticket = ++latest;
            var due = advance();
            Assert.True(due > Clock.Now, "it asks to be woken at once, and would spin");
            if (due != Clock.Never)
            {
                At(due, () => (ticket == latest ? Wake : (Action?)null)?.Invoke());
            }
        }

        return Wake;
    }

    public void Run(double milliseconds)
    {
        var end = Clock.Now + Calls.Ms(milliseconds);
        while (_events.TryPeek(out var action, out var key) && key.At <= end)
        {
            _events.Dequeue();
            MoveTo(key.At);
            action();
        }

        MoveTo(end);
    }

    /// <summary>Time passes and nothing runs, as on a machine that has hung.</summary>
    public void Stall(double milliseconds) => _time.Advance(Calls.Ms(milliseconds));

    private void MoveTo(TimeSpan time) => _time.Advance(time > Clock.Now ? time - Clock.Now : TimeSpan.Zero);
}
