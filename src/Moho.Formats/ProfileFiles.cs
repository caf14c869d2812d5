using Moho.Formats.Files;
using Moho.Formats.Models;
using Moho.Formats.Rayinvr;
using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Formats;

/// <summary>Reads a profile with its model from a RAYINVR folder or a Moho survey folder, and writes the latter.</summary>
public static class ProfileFiles
{
    internal const string ModelName = "model.json";

    /// <param name="modelPath">A model to use in place of the folder's own.</param>
    /// <param name="profile">For sites on a map, the name of a profile in survey.toml; by default the only one, or the best straight line.</param>
    /// <param name="allPicks">True also uses the picks that r.in switches off.</param>
    public static ProfileProject Read(string path, string? modelPath = null, string? profile = null, bool allPicks = false)
    {
        var model = modelPath is null ? null : ReadModel(modelPath);
        if (IsRayinvr(path))
        {
            return RayinvrFiles.Read(FolderOf(path), model, allPicks);
        }

        var survey = OnLine(PickFiles.Read(path), profile);
        var folder = FolderOf(path);
        model ??= (InputFile.Find(folder, ModelName) ?? InputFile.Find(folder, "v.in")) is { } own ? ReadModel(own) : null;
        var phases = InputFile.Find(folder, PhaseTable.FileName) is { } table ? PhaseTable.Read(table) : [];
        if (phases.Select(phase => phase.Name).Except(survey.AllPicks.PhaseNames().Append(LayeredPhases.FirstArrival), StringComparer.OrdinalIgnoreCase).ToList() is [_, ..] unused)
        {
            Warning note = new("unused-phase", $"{PhaseTable.FileName} defines {Prose.List(unused)}, which no pick has. Check the spelling.");
            survey = new(survey.Sites, survey.AllPicks, survey.Settings) { Warnings = [.. survey.Warnings, note] };
        }

        return new(survey, phases, model);
    }

    /// <summary>Reads Moho's JSON or a v.in file, whichever it is.</summary>
    public static LayeredModel2D ReadModel(string path) =>
        Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase) || InputFile.ReadText(path).AsSpan().TrimStart() is ['{', ..] ? Model2DFiles.Read(path) : RayinvrFiles.ReadModel(path);

    /// <summary>Writes the survey, with model.json and phases.csv.</summary>
    public static void Write(ProfileProject project, string folder)
    {
        if (project.Survey.AllPicks.Count > 0)
        {
            SurveyFiles.Write(project.Survey, folder);
        }

        if (project.Phases.Count > 0)
        {
            PhaseTable.Write(project.Phases, Path.Combine(folder, PhaseTable.FileName));
        }

        if (project.Model is not null)
        {
            Model2DFiles.Write(project.Model, Path.Combine(folder, ModelName));
        }
    }

    internal static string FolderOf(string path) => Directory.Exists(path) ? path : Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";

    internal static bool IsRayinvr(string path) => Directory.Exists(path)
        ? RayinvrFiles.IsFolder(path) && SurveyFiles.FindTable(path, "picks") is null
        : File.Exists(path) && Path.GetFileName(path).ToLowerInvariant() is "tx.in" or "r.in" or "v.in";

    private static Survey OnLine(Survey survey, string? name)
    {
        var known = survey.Settings.Profiles;
        var wanted = name is null ? (known is [var only] ? only : null) : known.FirstOrDefault(profile => profile.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (wanted is null && (name is not null || known.Count > 1))
        {
            throw new InputException(known.Count == 0 ? "survey.toml defines no profiles, so leave out --profile." : $"choose a profile with --profile: {Prose.List(known.Select(profile => profile.Name), 20, "or")}.");
        }

        if (wanted is not null)
        {
            return Profile.Through(survey, wanted.Through, wanted.Name).Flatten(survey, wanted.HalfWidthKm ?? double.PositiveInfinity);
        }

        if (survey.Sites.Where(site => site.HasPosition).ToList() is [_, ..] placed && placed.TrueForAll(site => site.XKm is not null))
        {
            return survey;
        }

        var line = Profile.Fit(survey);
        var sites = survey.Sites.Select(site => site with { XKm = line.Project(site)?.XKm });
        var widest = survey.Sites.Max(site => Math.Abs(line.Project(site)?.OffLineKm ?? 0));
        Warning note = new("projected", $"Sites were projected on their best straight line, {line.LengthKm:G4} km long with x = 0 at its west or south end, "
            + $"from up to {widest:0.###} km away. True ranges are kept.");
        return new(sites, survey.AllPicks, survey.Settings) { Warnings = [.. survey.Warnings, note] };
    }
}
