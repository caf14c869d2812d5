using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Interpretation;

/// <summary>Moho's main job: from picks to refractor velocities, depths and sections, with no settings needed.</summary>
public static class Interpreter
{
    /// <summary>Picks and labels the first arrivals of recordings, then PmP along the times that those predict. Interpret the result robustly.</summary>
    /// <exception cref="UndeterminedException">No arrivals can be seen, or they define no refractor.</exception>
    public static Survey Pick(Recordings recordings, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) => PickingStage.Run(recordings, progress, cancellation);

    /// <exception cref="UndeterminedException">The picks define no refractor.</exception>
    public static Findings Run(Survey survey, InterpretOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var notes = new Notes();
        notes.Warnings.AddRange(survey.Warnings);

        progress?.Report(new("Solving time terms"));
        survey = PhaseLabeller.Label(survey, notes, cancellation);
        var findings = RefractorStage.Run(survey, options, notes, cancellation);

        progress?.Report(new("Converting to depth"));
        findings = findings with { Reflections = ReflectionStage.Run(findings, notes, cancellation) };
        var lines = LineFinder.Find(survey, notes);
        findings = findings with { Sites = new DepthStage(findings, lines).Run() };

        var sections = lines.Select(line => SectionBuilder.Build(line, findings)).OfType<CrustalSection>().ToArray();
        var sectionNotes = sections.Select(_ => new Notes()).ToArray();
        Threads.For(sections.Length, i => sections[i] = Model(sections[i], findings, options, sections.Length == 1, sectionNotes[i], progress, cancellation), cancellation);
        Array.ForEach(sectionNotes, notes.Add);
        findings = findings with { Sections = sections };
        findings = findings with { Sites = BestMoho.Choose(findings) };
        DepthStage.Describe(findings, notes);
        return findings with { Assumptions = [.. notes.Assumptions.Distinct()], Warnings = [.. notes.Warnings.Distinct()] };
    }

    private static CrustalSection Model(CrustalSection section, Findings findings, InterpretOptions options, bool isOnlyLine, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var corrected = options.Models.FirstOrDefault(model => Prose.Slug(model.Key) == Prose.Slug(section.Name)).Value;
        section = section with
        {
            Refinement = corrected is not null ? Adopt(section, corrected, notes, cancellation) : options.IsQuick ? null : RefinementStage.Run(section, findings, notes, progress, cancellation),
        };
        if (!options.IsQuick)
        {
            section = section with { Tomogram = TomogramStage.Run(section, notes, progress, cancellation) };
        }

        return section with { Gravity = GravityStage.Run(section, options, notes, isOnlyLine) };
    }

    private static Refinement Adopt(CrustalSection section, LayeredModel2D model, Notes notes, CancellationToken cancellation)
    {
        notes.Assume($"The model of {section.Title} is the corrected one, traced as it stands. Its Moho carries the time-term errors.", "Delete the profile's model.json to have it made afresh.");
        var before = new LayeredTracer(section.Model).Trace(section.Survey, cancellation: cancellation).Fit;
        var after = new LayeredTracer(model).Trace(section.Survey, options: new() { Paths = true }, cancellation: cancellation);
        return new(model, before, after)
        {
            PicksOnLine = section.Survey.Picks.Count,
            Moho = section.Moho is { } moho && LayeredPhases.MantleOf(model) is { } mantle ? moho with { DepthKm = model.Boundary(mantle), Points = [] } : null,
        };
    }
}
