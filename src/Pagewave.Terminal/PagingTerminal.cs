using System.Collections.Concurrent;
using System.Net;
using Pagewave.Common.Serial;
using Pagewave.Protocols.Records;
using Pagewave.Terminal.Air;
using Pagewave.Terminal.Entry;
using Pagewave.Terminal.Queueing;
using Pagewave.Terminal.Scheduling;
using Pagewave.Terminal.Subscribers;
using Pagewave.Terminal.Tnpp;

namespace Pagewave.Terminal;

/// <summary>What a terminal takes from the world around it.</summary>
/// <param name="OpenOutput">Called last of all, so that a terminal that cannot start leaves an old signal file alone.</param>
/// <param name="Report">Told of warnings and of changes in links.</param>
internal sealed record TerminalSurroundings(Func<IAirOutput> OpenOutput, Action<string> Report)
{
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Func<string, ISerialLine> OpenKeyingPort { get; init; } = port => SerialLine.Open(port, new SerialSettings(9600));

    /// <summary>Told of each page that is queued or sent.</summary>
    public Action<string> Log { get; init; } = _ => { };
}

/// <summary>A whole terminal: entry protocols, desk, queue, scheduler and output.</summary>
internal sealed class PagingTerminal : IAsyncDisposable
{
    private static readonly TimeSpan HousekeepingTime = TimeSpan.FromSeconds(1);

    /// <summary>How long a write that has blocked may hold up the end. The key has been released by then.</summary>
    private static readonly TimeSpan StopWait = TimeSpan.FromSeconds(2);

    private readonly TerminalSettings _settings;
    private readonly TerminalSurroundings _world;
    private readonly SubscriberDirectory _directory;
    private readonly PageDesk _desk;
    private readonly EntryPoints _entries;
    private readonly Dictionary<string, TnppOutbox> _outboxes;
    private readonly ConcurrentQueue<Action<Scheduler>> _requests = new();
    private readonly Scheduler _scheduler;
    private Playout? _playout;
    private IAirOutput? _output;
    private Keyer? _keyer;

    private PagingTerminal(TerminalSettings settings, SubscriberDirectory directory, TerminalSurroundings world)
    {
        (_settings, _directory, _world) = (settings, directory, world);
        Queue = new PageQueue(settings.Database, settings.Limits.QueuedPages, world.Clock, world.Report);
        Queue.Finished += OnFinished;
        _scheduler = new Scheduler(settings.Channel, Queue.Finish);
        _desk = new PageDesk(directory, Queue, settings.Channel, settings.Limits, settings.Tnpp, world.Clock);
        _outboxes = settings.Tnpp.Links.ToDictionary(link => link.Name, _ => new TnppOutbox(world.Clock, Queue.Finish));
        _entries = new EntryPoints(settings, _desk, world.Report);
    }

    public PageQueue Queue { get; }

    public IReadOnlyDictionary<string, IPEndPoint> Listening => _entries.Listening;

    /// <summary>Opens everything, and accepts pages from then on. They go out once it is run.</summary>
    public static async Task<PagingTerminal> StartAsync(
        TerminalSettings settings,
        SubscriberDirectory directory,
        TerminalSurroundings world
    )
    {
        var terminal = new PagingTerminal(settings, directory, world);
        try
        {
            await terminal.OpenAsync();
            return terminal;
        }
        catch
        {
            await terminal.DisposeAsync();
            throw;
        }
    }

    /// <summary>Sends pages until it is stopped, or until the output or the keying fails.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var token = ending.Token;

        // The air has a thread to itself, so that no crowd of clients can make it late.
        var air = Task.Factory.StartNew(() => PumpUntil(token), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var housekeeping = KeepHouseAsync(token);
        var first = await Task.WhenAny([air, housekeeping, Task.Delay(Timeout.Infinite, token), .. _entries.Services]);
        _keyer?.Dispose();
        await ending.CancelAsync();
        await Task.WhenAny(air, Task.Delay(StopWait, CancellationToken.None));
        _output = air.IsCompleted ? _output : null;
        await (first.IsCanceled ? Task.CompletedTask : first);
    }

    /// <summary>Writes the signal that is due by now. Only this touches the scheduler; others leave it requests.</summary>
    public void Pump()
    {
        while (_requests.TryDequeue(out var request))
        {
            request(_scheduler);
        }

        _playout?.Pump();
    }

    /// <summary>Takes up changes to the subscribers' file, and looks after the packets that wait for a link.</summary>
    public void KeepHouse()
    {
        if (_directory.Refresh())
        {
            KeepPagersInStep();
        }

        foreach (var outbox in _outboxes.Values)
        {
            outbox.Tick();
        }
    }

    public async ValueTask DisposeAsync()
    {
        _keyer?.Dispose();
        await _entries.DisposeAsync();
        Queue.Dispose();
        _output?.Dispose();
    }

    private async Task OpenAsync()
    {
        KeepPagersInStep();
        Queue.Start(Dispatch);
        await _entries.StartAsync(Queue, link => _outboxes[link.Name], SetSlots);
        if (_settings.Output.Keying is { } keying)
        {
            _keyer = new Keyer(_world.OpenKeyingPort(keying.Port), keying.Line, _world.Clock);
        }

        _output = _world.OpenOutput();
        _playout = new Playout(_scheduler, _settings.Channel, _settings.Output, _output, _world.Clock)
        {
            Keyer = _keyer,
            OnSent = page => Queue.Finish(page, Outcome.Sent),
            Report = _world.Report,
        };
    }

    private void PumpUntil(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            Pump();
            Thread.Sleep(Playout.Tick);
        }
    }

    private async Task KeepHouseAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(HousekeepingTime, _world.Clock);
        while (await timer.WaitForNextTickAsync(stop))
        {
            KeepHouse();
        }
    }

    private void KeepPagersInStep() => _requests.Enqueue(scheduler => scheduler.KeepInStep(_directory.Current.FlexFrames));

    private void SetSlots(TimeSlots slots)
    {
        _desk.Channel = _settings.Channel with { Slots = slots };
        _requests.Enqueue(scheduler => scheduler.Slots = slots);
    }

    private void Dispatch(QueueItem item)
    {
        _world.Log($"page {item.Id} for {item.To} queued, from {item.Source}");
        if (item is QueuedPage page)
        {
            _requests.Enqueue(scheduler => scheduler.Add(page));
        }
        else if (item is QueuedPacket packet && _settings.Tnpp.LinkTo(packet.Packet.Destination) is { } link)
        {
            _outboxes[link.Name].Add(packet);
        }
        else
        {
            _world.Report($"page {item.Id} stays in the queue, because no link leads to its node any more");
        }
    }

    private void OnFinished(QueueItem item, Outcome outcome, string reason) =>
        (outcome == Outcome.Sent ? _world.Log : _world.Report)(
            $"page {item.Id} for {item.To} {EnumNames.Of(outcome)}{(reason == "" ? "" : $": {reason}")}"
        );
}
