using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>Finds each trace's partner, for the operations that need two channels.</summary>
internal static class TracePairs
{
    /// <summary>Pairs channels by their codes or, where there are none, takes the first file as vertical and the second as horizontal.</summary>
    public static IReadOnlyList<Gather> Polarise(IReadOnlyList<Gather> gathers, double windowS)
    {
        var all = gathers.SelectMany(gather => gather.Traces).ToList();
        var files = all.Select(trace => trace.File).Distinct().ToList();
        var isCoded = all.Exists(trace => trace.Channel is [.., 'Z' or 'z']);
        bool IsVertical(Trace trace) => isCoded ? trace.Channel is [.., 'Z' or 'z'] : trace.File == files[0];
        (string?, string?, int) Key(Trace trace) => isCoded ? (trace.Shot, trace.Station, 0) : (null, null, trace.Number);
        var partners = all.Where(trace => !IsVertical(trace) && trace.Channel is not [.., 'P' or 'H']).OrderBy(trace => trace.Channel is not [.., 'R']).ToLookup(Key);
        Trace Partner(Trace trace) => partners[Key(trace)].FirstOrDefault()
            ?? throw new InputException($"trace {trace.Number} has no horizontal partner. Give channels coded Z and R, or the vertical's file and then a horizontal's.", trace.File);

        return [.. gathers.Select(gather => gather with { Traces = [.. gather.Traces.Where(IsVertical)] }).Where(gather => gather.Traces.Count > 0)
            .Select(gather => gather.Map(trace => Enhancement.Polarise(trace, Partner(trace), windowS)))];
    }

    /// <param name="number">The place in each shot's record of its flutter track, which is left as it is.</param>
    public static IReadOnlyList<Gather> SubtractFlutter(IReadOnlyList<Gather> gathers, int number, double? factor)
    {
        var tracks = gathers.SelectMany(gather => gather.Traces).GroupBy(trace => (trace.File, trace.Shot)).ToDictionary(
            record => record.Key,
            record => record.OrderBy(trace => trace.Number).ElementAtOrDefault(number - 1) ?? throw new InputException($"there is no trace {number} to take the flutter from.", record.Key.File));
        return [.. gathers.Select(gather => gather.Map(trace => tracks[(trace.File, trace.Shot)] is var track && track == trace ? trace : Enhancement.SubtractFlutter(trace, track, factor)))];
    }
}
