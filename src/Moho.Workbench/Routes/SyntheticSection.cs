using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Synthetics;
using Moho.Waveforms;
using Moho.Workbench.Editing;

namespace Moho.Workbench.Routes;

/// <summary>Ray-theory seismograms of a line's model for one gather, filtered as the data are.</summary>
internal static class SyntheticSection
{
    private const int MostTraces = 300;

    public static Gather Compute(Snapshot snapshot, SectionQuery query, CancellationToken cancellation)
    {
        var line = snapshot.Lines.Count == 0 ? null : snapshot.LineAt(query.Line);
        var model = (line is null ? null : snapshot.ModelOn(line)) ?? throw new InputException("Synthetics need a model. Start one in the Model view.");
        var home = Snapshot.Item(line!.Sites, query.Site, "site");

        // A site off the line is set on it at its true range, so that the times can be compared.
        Site AtRange(Site far, double offsetKm) => far with { XKm = home!.XKm + Math.CopySign(offsetKm, far.XKm!.Value - home.XKm!.Value) };
        bool IsInside(Site site) => site.XKm >= model.XMinKm && site.XKm <= model.XMaxKm;
        var spread = Sections.Spread(snapshot, query, MostTraces).Select(end => (Site: AtRange(line.Sites[end.Site]!, end.OffsetKm), end.OffsetKm))
            .Where(end => IsInside(end.Site) && IsInside(home!) && end.OffsetKm != 0).ToList();
        if (spread.Count == 0)
        {
            throw new InputException($"This gather does not lie within the model of profile {line.Name}. Choose its profile in the Model view.");
        }

        var pairs = spread.ConvertAll(end => home!.Kind == SiteKind.Shot ? (Shot: home, Station: end.Site) : (Shot: end.Site, Station: home));
        var frequencyHz = query.FrequencyHz ?? Recording.DefaultFrequencyHz(spread.Max(end => Math.Abs(end.OffsetKm)));
        var options = new RaySyntheticOptions { Wavelet = Wavelet.Berlage(frequencyHz), ReferenceFrequencyHz = 2 * frequencyHz, ReductionKmS = 8 };
        var computed = RaySynthetics.Compute(model, pairs.ConvertAll(pair => (SurveyPlan.PointOf(pair.Shot, model), SurveyPlan.PointOf(pair.Station, model))),
            options, null, cancellation).Gather;
        var named = computed.Traces.Select((trace, i) => trace with { Shot = pairs[i].Shot.Id, Station = pairs[i].Station.Id, OffsetKm = spread[i].OffsetKm });
        return Sections.Shown(computed with { Traces = [.. named] }, query with { AgcS = null });
    }
}
