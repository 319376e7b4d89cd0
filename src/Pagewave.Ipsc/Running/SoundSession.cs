using Pagewave.Ipsc.Voice;
using Pagewave.Radio.Devices;

namespace Pagewave.Ipsc.Running;

/// <summary>The open sound cards. A named one that fails is an error; without a default one the station goes on.</summary>
internal sealed class SoundSession : IDisposable
{
    private readonly List<IDisposable> _cards = [];

    public SoundSession(CardChoice? output, CardChoice? input, Clock clock, Action<string> notify)
    {
        bool Connects(CardChoice card, string part, Func<IDisposable> open)
        {
            try
            {
                _cards.Add(open());
                return true;
            }
            catch (IOException error) when (card.Name is null)
            {
                notify($"going on without a {part}: {error.Message}");
                return false;
            }
            catch (IOException)
            {
                Dispose();
                throw;
            }
        }

        if (output is not null)
        {
            var speaker = new Speaker();
            Speaker = Connects(output, "speaker", () => SoundCards.Play(output.Name, Speaker.CardRateHz, speaker.Fill))
                ? speaker
                : null;
        }

        if (input is not null)
        {
            var microphone = new Microphone(clock);
            bool isOpen = Connects(input, "microphone", () => SoundCards.Record(input.Name, Speaker.CardRateHz, microphone.Take));
            Microphone = isOpen ? microphone : null;
        }
    }

    public Speaker? Speaker { get; }

    public Microphone? Microphone { get; }

    public void Dispose() => _cards.ForEach(card => card.Dispose());
}
