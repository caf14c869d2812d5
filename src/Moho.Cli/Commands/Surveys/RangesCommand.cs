using System.CommandLine;
using Moho.Cli.Commands.Refraction;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Cli.Commands.Surveys;

internal sealed class RangesCommand() : MohoCommand(
    CommandGroup.Surveys, "Compute ranges and azimuths, project on a profile, or fix a position.", "examples/wise --through BARRA,VAUL,S-JURA --out result/positions.csv")
{
    private const long MostPairs = 5_000_000;

    private readonly Argument<string?> input = OptionalInput("SURVEY", "A survey folder, which may hold only sites; or give --from-point and --to-point.");
    private readonly Option<Site?> from = Place("--from-point", "One point, in degrees or degrees and minutes.");
    private readonly Option<Site?> to = Place("--to-point", "The other point.");
    private readonly Option<Ellipsoid?> ellipsoid = Parsed<Ellipsoid?>("--ellipsoid", "NAME", $"One of {Prose.List(Ellipsoid.Known.Select(known => known.Name), 20, "or")}.", Ellipsoid.Named);
    private readonly Option<bool> straight = Flag("--straight", "Project the sites on the best straight line.");
    private readonly Option<string?> through = Text("--through", "A,B,...", "Project the sites on the line through these, or on the profile of this name in survey.toml.");
    private readonly Option<string?> locate = Text("--locate", "SITE", "Find a site's position from its ranges to located sites.");
    private readonly Option<string[]> given = Repeated("--range-to", "SITE=KM", "With --locate: a range to use instead of those in the picks. May be repeated.");
    private readonly Option<double?> rangeError = Positive("--range-error", "KM", "With --locate: the standard error of a range (default: from the misfit).");
    private readonly Option<string?> table = CommonOptions.OutFile("the ranges or the projected positions (CSV)");

    public override string Details => "Ranges are listed for each shot and station that share a pick, or for every pair if there are no picks. Azimuths run clockwise from north, from the shot.";

    protected override void Run(CommandRun run)
    {
        var path = run.Get(input);
        if (path is null ? run.Get(from) is null || run.Get(to) is null : (run.Get(from) ?? run.Get(to)) is not null)
        {
            throw new InputException("Give either SURVEY, or both --from-point and --to-point.");
        }

        if (path is null)
        {
            var line = SiteMap.Between(run.Get(from)!, run.Get(to)!, run.Get(ellipsoid) ?? Ellipsoid.Wgs84)!.Value;
            run.Line($"{line.RangeKm:0.0000} km; azimuth {line.AzimuthDeg:0.000}°, back azimuth {line.BackAzimuthDeg:0.000}°");
            run.Json(new { range_km = line.RangeKm, azimuth_deg = line.AzimuthDeg, back_azimuth_deg = line.BackAzimuthDeg });
            return;
        }

        var source = SurveyFiles.ReadSource(path, needsPicks: false);
        var survey = (source with { Settings = source.Settings with { Ellipsoid = run.Get(ellipsoid) ?? source.Settings.Ellipsoid } }).Assemble();
        run.Warn(survey.Warnings);
        run.Json(new { ellipsoid = survey.Settings.Ellipsoid.Name });
        if (run.Get(locate) is { } id)
        {
            Locate(run, survey, survey.FindSite(id, SiteKind.Shot) ?? new(id, SiteKind.Shot));
        }
        else if (run.Get(straight) || run.Get(through) is not null)
        {
            Project(run, survey);
        }
        else
        {
            List(run, survey);
        }
    }

    private static Option<Site?> Place(string name, string description) => Parsed<Site?>(name, "LAT,LON", description, text =>
        text.Split(',', StringSplitOptions.TrimEntries) is [var north, var east]
        && NumberText.ParseDegrees(north, 'N', 'S') is >= -90 and <= 90 and var latitude && NumberText.ParseDegrees(east, 'E', 'W') is >= -360 and <= 360 and var longitude
            ? new(name, SiteKind.Shot) { Latitude = latitude, Longitude = longitude }
            : throw new InputException($"'{text}' is not a position. Write 58.624,-4.996 or 58:37.45N,4:59.77W."));

    private static IEnumerable<(Site Shot, Site Station, double? StatedKm)> Pairs(Survey survey)
    {
        if (survey.AllPicks.Count > 0)
        {
            return survey.AllPicks.DistinctBy(pick => (pick.Shot, pick.Station))
                .Select(pick => (survey.ShotOf(pick), survey.StationOf(pick), pick.RangeIsComputed || double.IsNaN(pick.RangeKm) ? (double?)null : pick.RangeKm));
        }

        var kinds = survey.Sites.ToLookup(site => site.Kind);
        return (long)kinds[SiteKind.Shot].Count() * kinds[SiteKind.Station].Count() > MostPairs
            ? throw new InputException($"There are more than {MostPairs:N0} pairs of shot and station, which is the limit. Split the sites.")
            : kinds[SiteKind.Shot].SelectMany(shot => kinds[SiteKind.Station].Select(station => (shot, station, (double?)null)));
    }

    private void List(CommandRun run, Survey survey)
    {
        var pairs = Pairs(survey).Select(pair => (Shot: pair.Shot.Id, Station: pair.Station.Id, pair.StatedKm, Path: survey.Between(pair.Shot, pair.Station))).ToList();
        if (!pairs.Exists(pair => pair.Path is not null))
        {
            throw new UndeterminedException("no-positions", "No shot and station both have a position. Give coordinates, and the kind of each site, in sites.csv.");
        }

        var units = new DisplayUnits(survey.IsNearSurface);
        string Length(double? km) => $"{km * units.Factor:0.000}";
        run.LongTable($"Shot|Station|Range ({units.LengthUnit})|Azimuth (°)|Back azimuth (°)|Stated less computed", pairs.Select(p => new[]
        {
            p.Shot, p.Station, Length(p.Path?.RangeKm), $"{p.Path?.AzimuthDeg:0.00}", $"{p.Path?.BackAzimuthDeg:0.00}", Length(p.StatedKm - p.Path?.RangeKm),
        }), pairs.Count);
        run.Json(new
        {
            ranges = pairs.Select(p => new { shot = p.Shot, station = p.Station, range_km = p.Path?.RangeKm, azimuth_deg = p.Path?.AzimuthDeg, back_azimuth_deg = p.Path?.BackAzimuthDeg, stated_km = p.StatedKm }),
        });
        run.SaveTable(run.Get(table), run.Get(input), "shot,station,range_km,azimuth_deg,back_azimuth_deg,stated_km", pairs.Select(p =>
            new object?[] { p.Shot, p.Station, p.Path?.RangeKm, p.Path?.AzimuthDeg, p.Path?.BackAzimuthDeg, p.StatedKm }));
    }

    private void Project(CommandRun run, Survey survey)
    {
        var profile = run.Get(through) is not { } names ? Profile.Fit(survey)
            : Profile.Through(survey, survey.Settings.Profiles.FirstOrDefault(stored => stored.Name == names)?.Through ?? names.Split(',', StringSplitOptions.TrimEntries));
        var sites = survey.Sites.Select(site => (Site: site, Place: profile.Project(site))).OrderBy(site => site.Place?.XKm ?? double.MaxValue).ToList();
        var units = new DisplayUnits(profile.LengthKm < 2);
        run.Line($"The line is {units.Length(profile.LengthKm)} {units.LengthUnit} long.\n");
        run.LongTable($"Site|Kind|Along ({units.LengthUnit})|To the left ({units.LengthUnit})", sites.Select(s => new[]
        {
            s.Site.Id, $"{s.Site.Kind}".ToLowerInvariant(), $"{s.Place?.XKm * units.Factor:0.000}", $"{s.Place?.OffLineKm * units.Factor:0.000}",
        }), sites.Count);
        run.Json(new { length_km = profile.LengthKm, sites = sites.Select(s => new { id = s.Site.Id, kind = s.Site.Kind, x_km = s.Place?.XKm, off_line_km = s.Place?.OffLineKm }) });
        run.SaveTable(run.Get(table), run.Get(input), "id,kind,x_km,off_line_km", sites.Select(s => new object?[] { s.Site.Id, $"{s.Site.Kind}".ToLowerInvariant(), s.Place?.XKm, s.Place?.OffLineKm }));
    }

    private void Locate(CommandRun run, Survey survey, Site site)
    {
        var ranges = (run.Get(given) ?? []).Select(text => text.Split('=') is [var id, var km] && survey.FindSite(id) is { } known
            ? (known, ParseNumber(km, 0, 20_000))
            : throw new InputException($"'{text}' is not of the form SITE=KM, with a site of the survey.")).ToList();
        var fixes = RangeFix.Locate(survey, site, ranges.Count > 0 ? ranges : RangeFix.StatedRanges(survey, site), run.Get(rangeError))
            .Select(fix => (fix.Site, fix.ErrorKm, fix.RmsKm, ShiftKm: survey.Between(site, fix.Site)?.RangeKm)).ToList();
        run.Warn(fixes.Count > 1 ? [new("two-fixes", "Two positions fit the ranges. Choose by dead reckoning, or add a range from a site off the line of the others.")] : []);
        run.Table($"{(fixes[0].Site.Latitude is null ? "Easting (m)|Northing (m)" : "Latitude|Longitude")}|Error (km)|Misfit (km)|From the listed position (km)", fixes.Select(fix => new[]
        {
            $"{fix.Site.Latitude:0.00000}{fix.Site.EastingKm * 1000:0.0}", $"{fix.Site.Longitude:0.00000}{fix.Site.NorthingKm * 1000:0.0}", $"{fix.ErrorKm:0.000}", $"{fix.RmsKm:0.000}", $"{fix.ShiftKm:0.000}",
        }));
        run.Json(new
        {
            fixes = fixes.Select(fix => new
            {
                latitude = fix.Site.Latitude,
                longitude = fix.Site.Longitude,
                easting_km = fix.Site.EastingKm,
                northing_km = fix.Site.NorthingKm,
                se_km = fix.ErrorKm,
                rms_km = fix.RmsKm,
                shift_km = fix.ShiftKm,
            }),
        });
    }
}
