using Pagewave.Protocols;
using Pagewave.Protocols.Air;

namespace Pagewave.Radio;

/// <summary>A listener that wants only the pages.</summary>
internal sealed class PageListener(Action<Page> onPage) : IDecodeListener
{
    public bool WantsWords => false;

    public void OnPage(Page page) => onPage(page);

    public void OnWords(WordListing listing) { }

    public void Count(string what) { }

    public void Announce(string what, string value) { }
}
