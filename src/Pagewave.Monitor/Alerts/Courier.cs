using System.Collections.Concurrent;
using Pagewave.Monitor.Outputs;
using Pagewave.Monitor.Storage;

namespace Pagewave.Monitor.Alerts;

/// <summary>Takes one output's parcels out of the outbox, in order, each only once it has been delivered.</summary>
internal sealed class Courier(Output output, PageStore store, TimeProvider clock, Action<string> report)
{
    /// <summary>After so many refusals a parcel makes way for the others, in case the fault lies with it alone.</summary>
    public const int MostRefusals = 3;

    public static readonly TimeSpan AsideTime = TimeSpan.FromMinutes(5);

    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(10);

    private readonly Pulse _added = new();
    private readonly ConcurrentQueue<Parcel> _unstored = [];
    private List<Parcel> _toStrike = [];
    private int _refusals;

    public Output Output => output;

    public long Delivered { get; private set; }

    public long Failures { get; private set; }

    /// <summary>Why the last attempt failed, if it did.</summary>
    public string? Problem { get; private set; }

    /// <summary>The last reason that was given for refusing a parcel.</summary>
    public string? Refusal { get; private set; }

    public void Wake() => _added.Fire();

    /// <summary>Delivers a notice from memory. This is how an alarm about the store gets out.</summary>
    public void AddUnstored(Notice notice)
    {
        foreach (var parcel in Outbox.Wrap(output, notice))
        {
            _unstored.Enqueue(parcel);
        }

        Wake();
    }

    public async Task RunAsync(CancellationToken stop)
    {
        for (int failures = 0; !stop.IsCancellationRequested;)
        {
            var added = _added.Next;
            try
            {
                if (!await DeliverNextAsync(stop))
                {
                    await Pulse.WaitAsync(added, IdleTime, clock, stop);
                }

                failures = 0;
            }
            catch (Exception error) when (error is DeliveryException or StoreException)
            {
                await Pulse.WaitAsync(output.Reconnected, Pulse.Backoff(++failures), clock, stop);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                return;
            }
        }
    }

    /// <summary>One attempt. False if nothing was due.</summary>
    /// <exception cref="DeliveryException">The attempt failed, and should be made again after a pause.</exception>
    public async Task<bool> DeliverNextAsync(CancellationToken stop)
    {
        if (_unstored.TryPeek(out var urgent))
        {
            await TrySendAsync([urgent], stop);
            return _unstored.TryDequeue(out _);
        }

        // If the store cannot strike out what was delivered, nothing more is sent: the same parcels would go again and again.
        StrikeOutDelivered();
        var parcels = store.Read(sql => Outbox.Due(sql, output, clock.GetUtcNow()));
        if (parcels.Count == 0)
        {
            return false;
        }

        int sent = await TrySendAsync(parcels, stop);
        if (sent == 0)
        {
            store.Write(sql => Outbox.SetAside(sql, parcels[0], clock.GetUtcNow() + AsideTime));
        }

        _toStrike = parcels[..sent];
        StrikeOutDelivered();
        return true;
    }

    private void StrikeOutDelivered()
    {
        if (_toStrike.Count > 0)
        {
            store.Write(sql => _toStrike.ForEach(parcel => Outbox.Remove(sql, parcel)));
            _toStrike = [];
        }
    }

    /// <summary>Returns how many were delivered, or 0 if the first has been refused too often.</summary>
    private async Task<int> TrySendAsync(List<Parcel> parcels, CancellationToken stop)
    {
        try
        {
            int sent = await output.SendAsync(parcels, stop);
            if (Problem is not null)
            {
                report($"{output.Name}: delivering again");
            }

            (Problem, _refusals, Delivered) = (null, 0, Delivered + sent);
            return sent;
        }
        catch (DeliveryException error)
        {
            if (Problem != error.Message)
            {
                report($"{output.Name}: {error.Message}; it will be tried again");
            }

            (Problem, Failures) = (error.Message, Failures + 1);
            if (!error.IsRefusal || ++_refusals < MostRefusals)
            {
                throw;
            }

            (Refusal, _refusals) = (error.Message, 0);
            return 0;
        }
    }
}
