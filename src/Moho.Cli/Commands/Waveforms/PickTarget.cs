using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

/// <summary>Where picks are written: a table, or a survey folder that also records the sites and where the recordings are.</summary>
internal sealed class PickTarget
{
    private readonly string path;
    private readonly Survey? earlier;

    public PickTarget(string path, bool appends)
    {
        (this.path, IsTable) = (path, Path.GetExtension(path).Equals(".csv", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path));
        var existing = !IsTable && SurveyFiles.FindTable(path, "picks") is not null ? SurveyFiles.ReadSource(path, needsPicks: false) : null;

        // Only automatic picks have a signal-to-noise ratio, and only they can be made again.
        if (!appends && (existing?.Picks.Any(pick => !pick.Extra.ContainsKey("snr")) ?? (!IsTable && SurveyFiles.FindTable(path, "sites") is not null)))
        {
            throw new InputException("this folder holds a survey of your own, which would be overwritten. Choose a new folder, or add to it with --append.", path);
        }

        earlier = appends && Directory.Exists(path) ? SurveyFiles.ReadSource(path, needsPicks: false).Assemble() : null;
    }

    public bool IsTable { get; }

    /// <summary>The files that are replaced outright.</summary>
    public string[] Files => IsTable ? [path] : earlier is null ? [Path.Combine(path, "picks.csv"), Path.Combine(path, "sites.csv")] : [];

    public void Write(Recordings recordings, List<TracePick> picks, string[] inputs)
    {
        var order = recordings.Traces.Index().DistinctBy(pair => pair.Item).ToDictionary(pair => pair.Item, pair => pair.Index);
        var survey = recordings.ToSurvey(picks.OrderBy(pick => order[pick.Trace]));
        if (IsTable)
        {
            TableWriter.Write(path, "trace,time_s,uncertainty_s,shot,station,phase,range_km,snr,file", survey.AllPicks.Select(pick =>
                new object?[] { pick.Extra["trace"], pick.TimeS, pick.UncertaintyS, pick.Shot, pick.Station, pick.Phase, pick.RangeKm, pick.Extra["snr"], pick.Extra["file"] }));
            return;
        }

        var fresh = survey.AllPicks.Select(pick => (pick.Shot, pick.Station, pick.Phase)).ToHashSet();
        var kept = earlier?.AllPicks.Where(pick => !(fresh.Contains((pick.Shot, pick.Station, pick.Phase)) && pick.Extra.ContainsKey("snr"))).ToList() ?? [];
        var own = kept.Select(pick => (pick.Shot, pick.Station, pick.Phase)).ToHashSet();
        var settings = earlier?.Settings ?? survey.Settings;
        var places = inputs.SelectMany(input => Directory.Exists(input) && survey.Settings.Recordings.Count > 0 ? survey.Settings.Recordings.Select(name => Path.Combine(input, name)) : [input]);
        var sources = (earlier?.Settings.Recordings ?? []).Union(places.Select(place => Path.GetRelativePath(path, place).Replace('\\', '/')));
        SurveyFiles.Write(
            new([.. earlier?.Sites ?? [], .. survey.Sites], [.. kept, .. survey.AllPicks.Where(pick => !own.Contains((pick.Shot, pick.Station, pick.Phase)))], settings with { Recordings = [.. sources] }), path);
    }
}
