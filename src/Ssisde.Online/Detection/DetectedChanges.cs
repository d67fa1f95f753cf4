namespace Ssisde.Online.Detection;

/// <summary>The largest change of each kind and cause that the latest cell showed.</summary>
internal sealed class DetectedChanges
{
    // Two at once are rare, so it grows only when it must.
    private Change[] _changes = new Change[1];
    private int _count;

    /// <summary>Largest first.</summary>
    public ReadOnlySpan<Change> All => _changes.AsSpan(0, _count);

    public bool IsEmpty => _count == 0;

    public void Clear() => _count = 0;

    public void Offer(in Change change)
    {
        var at = 0;
        while (at < _count && (_changes[at].Kind != change.Kind || _changes[at].Cause != change.Cause))
        {
            at++;
        }

        if (!(change.Size >= Change.Faint) || (at < _count && _changes[at].Size >= change.Size))
        {
            return;
        }

        if (at == _changes.Length)
        {
            Array.Resize(ref _changes, at + 1);
        }

        for (_count = Math.Max(_count, at + 1); at > 0 && _changes[at - 1].Size < change.Size; at--)
        {
            _changes[at] = _changes[at - 1];
        }

        _changes[at] = change;
    }
}
