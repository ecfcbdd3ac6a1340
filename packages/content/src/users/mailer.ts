import { optionalPeer } from 'drupelet';
import type { MailOptions } from '../options.js';

export interface Mail {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
}

/** Sends mail. The default uses nodemailer with `content({ mail })`; replace the service for any other way. */
export abstract class Mailer {
  abstract send(mail: Mail): Promise<void>;
}

export class SmtpMailer extends Mailer {
  constructor(private readonly options: MailOptions) {
    super();
  }

  async send({ to, subject, text }: Mail): Promise<void> {
    const { transport, from } = this.options;
    if (!transport || !from)
      throw new Error('No mail can be sent: give content() a mail.transport and a mail.from.');
    const { createTransport } = await optionalPeer('nodemailer', 'Mail', () => import('nodemailer'));
    await createTransport(transport).sendMail({ from, to: { name: '', address: to }, subject, text });
  }
}
